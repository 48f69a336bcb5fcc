command <- function(...) {
  output <- system2(path_in("CJMLE_COMMAND"), shQuote(c(...)), stdout = TRUE, stderr = TRUE) # nolint: object_usage.
  testthat::expect_null(attr(output, "status"), label = paste(output, collapse = "\n"))
}

factors <- c("F1", "F2", "F3")

test_that("a fit and new scores are the command's", {
  folder <- new_folder()
  command("fit", example_path, "--factors", "3", "--no-report", "--out", folder)
  items <- read.csv(file.path(folder, "items.csv"))
  scores <- read.csv(file.path(folder, "scores.csv"))
  expect_identical(rownames(answers_fit$loadings), items$item)
  expect_identical(names(answers_fit$items), names(items))
  expect_close(answers_fit$loadings, items[factors])
  expect_close(answers_fit$standardized_loadings, items[paste0("std_", factors)])
  expect_close(answers_fit$scores, scores[factors])
  expect_close(answers_fit$score_errors, scores[c("SE1", "SE2", "SE3")])

  new <- file.path(folder, "new.csv")
  command("score", cjmle_save(answers_fit, tempfile()), example_path, "--method", "eap", "--out", new)
  expect_close(predict(answers_fit, answers, method = "eap", se = TRUE), read.csv(new)[-1])
  expect_close(cjmle_load(file.path(folder, "model.json"))$loadings, answers_fit$loadings)
})

test_that("options, groups and ordinal items reach the library as the command's flags do", {
  folder <- new_folder()
  frame <- data.frame(ratings, school = c("north", "south"))
  write.csv(frame, file.path(folder, "data.csv"), row.names = FALSE)
  command(
    "fit", file.path(folder, "data.csv"), "--factors", "2", "--model", "partial-credit", "--rotation", "oblimin",
    "--group", "school", "--seed", "5", "--no-report", "--out", folder
  )
  fit <- quietly(cjmle(ratings, 2, model = "partial-credit", rotation = "oblimin", group = frame$school, seed = 5))
  expect_close(coef(fit), read.csv(file.path(folder, "items.csv"))[colnames(coef(fit))])
  expect_close(fit$scores, read.csv(file.path(folder, "scores.csv"))[factors[1:2]])
})
