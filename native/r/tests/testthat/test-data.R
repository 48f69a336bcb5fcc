test_that("every plain form of the same responses gives the same fit", {
  path <- tempfile(fileext = ".csv")
  write.csv(exam, path, row.names = FALSE)
  forms <- list(path, exam + 0, exam == 1, unname(exam), as.data.frame(exam), as.data.frame(exam == 1))
  forms$columns <- as.list(as.data.frame(exam))
  for (form in forms) {
    expect_same_fit(cjmle(form, 1), exam_fit)
  }
  skip_if_not_installed("tibble")
  expect_same_fit(cjmle(tibble::as_tibble(exam), 1), exam_fit)
})

test_that("the names of people and items are kept", {
  expect_identical(dimnames(exam_fit$loadings), list(colnames(exam), "F1"))
  expect_null(rownames(exam_fit$scores))
  expect_identical(rownames(answers_fit$scores), as.character(answers$id))

  named <- exam
  rownames(named) <- paste0("p", 400:1)
  expect_identical(rownames(cjmle(named, 1)$scores), rownames(named))
  expect_identical(rownames(predict(exam_fit, as.data.frame(exam)[c(9, 2), ])), c("9", "2"))
  rownames(named) <- rep("twin", 400)
  expect_identical(rownames(cjmle(named, 1)$scores), rownames(named))
})

test_that("text reaches the library as UTF-8 from any encoding", {
  skip_if_not(l10n_info()[["UTF-8"]])
  named <- exam
  colnames(named)[1:2] <- c(iconv("caf\u00e9", "UTF-8", "latin1"), "\u554f")
  fit <- cjmle(named, 1)
  expect_identical(rownames(fit$loadings)[1:2], c("caf\u00e9", "\u554f"))
  expect_silent(predict(fit, named))
})

test_that("long form is read, in any order", {
  long <- data.frame(person = paste0("p", row(exam)), item = factor(colnames(exam))[col(exam)], score = c(exam))
  long <- long[!is.na(long$score), ]
  fit <- cjmle(long, 1)
  expect_close(fit$scores[paste0("p", 1:400), ], exam_fit$scores, 1e-3)
  expect_close(predict(exam_fit, long[rev(seq_len(nrow(long))), ])[paste0("p", 1:400), ], predict(exam_fit, exam), 1e-5)
})

test_that("an ordered factor's levels give the order", {
  words <- c("nil", "bit", "lot", "all")
  frame <- as.data.frame(lapply(as.data.frame(ratings), factor, 0:3, words, ordered = TRUE))
  fit <- quietly(cjmle(frame, 2))
  expect_same_fit(fit, ratings_fit)
  as_text <- as.data.frame(lapply(frame, as.character))
  expect_close(predict(fit, as_text), predict(ratings_fit, ratings))
})

test_that("haven's user-missing values are no response, and its labels reach the report", {
  skip_if_not_installed("haven")
  frame <- as.data.frame(ratings + 1)
  frame[] <- lapply(seq_along(frame), function(item) {
    values <- replace(frame[[item]], is.na(frame[[item]]), if (item %% 2 == 0) 5 else 7)
    haven::labelled_spss(values, c(never = 1, always = 4),
      na_values = 5, na_range = c(6, Inf), label = paste("Wording of", item)
    )
  })
  fit <- quietly(cjmle(frame, 2))
  expect_same_fit(fit, ratings_fit)
  expect_match(fit$report, "Wording of 10", fixed = TRUE)
})

test_that("a sparse matrix's stored zeros are responses, in every class", {
  skip_if_not_installed("Matrix")
  at <- which(!is.na(exam), arr.ind = TRUE)
  for (repr in c("C", "R", "T")) {
    for (values in list(as.numeric(exam[at]), exam[at] == 1)) {
      sparse <- Matrix::sparseMatrix(at[, 1], at[, 2], x = values, dimnames = dimnames(exam), repr = repr)
      expect_identical(cjmle_read(sparse), exam, info = class(sparse))
    }
  }
  expect_same_fit(cjmle(sparse, 1), exam_fit)
  expect_identical(cjmle_read(Matrix::Matrix(exam, sparse = FALSE)), exam)
  expect_refusal(cjmle(Matrix::Matrix(exam, sparse = TRUE), 1), "zeros")

  symmetric <- Matrix::sparseMatrix(c(1, 1, 2), c(1, 2, 2), x = c(0, 1, 0), symmetric = TRUE)
  expect_identical(c(quietly(cjmle_read(symmetric))), c(0L, 1L, 1L, 0L))
})

test_that("odd columns can be left out, and a matrix column holds items", {
  frame <- data.frame(day = as.Date("2020-01-01") + 1:400)
  frame$visits <- lapply(1:400, seq_len)
  frame$responses <- exam
  expect_same_fit(cjmle(frame, 1, ignore = c("day", "visits")), exam_fit)
})

test_that("tables about items are matched by their row names", {
  pattern <- outer(rep(1:3, 20), c(social = 1, worry = 2, order = 3), "==")
  in_order <- cjmle(answers, pattern = pattern, diagnostics = FALSE)
  expect_identical(colnames(in_order$scores), colnames(pattern))
  expect_identical(c(in_order$loadings != 0), c(pattern))

  rownames(pattern) <- names(answers)[-1]
  expect_same_fit(cjmle(answers, pattern = pattern[60:1, ], diagnostics = FALSE), in_order)
  expect_same_fit(cjmle(answers, pattern = as.data.frame(pattern[60:1, ] + 0), diagnostics = FALSE), in_order)

  floors <- coef(quietly(cjmle(exam, 1, lower = c(item3 = 0.2))))[, "lower"]
  expect_equal(unname(floors), replace(numeric(12), 3, 0.2))
  letters <- data.frame(q1 = c("A", "B", "C"), q2 = c("C", "C", NA))
  expect_identical(c(quietly(cjmle_read(letters, key = c(q2 = "C", q1 = "B")))), c(0L, 1L, 0L, 1L, 1L, NA))
})

test_that("groups and covariates are columns or values", {
  people <- data.frame(school = factor(c("south", "north")), age = 20 + seq_len(400) %% 7)
  by_name <- cjmle(cbind(people, exam), 1, group = "school", covariates = "age")
  by_value <- cjmle(exam, 1, group = people$school, covariates = people["age"])
  expect_same_fit(by_value, by_name)
  expect_identical(predict(by_value, cbind(people, exam)), predict(by_name, cbind(people, exam)))
  expect_close(
    predict(by_value, exam, group = people$school, covariates = cbind(age = people$age)),
    predict(by_name, cbind(people, exam))
  )
  expect_refusal(predict(by_name, exam), "school")
})
