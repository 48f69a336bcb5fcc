test_that("a fit survives saveRDS, and holds no responses", {
  path <- tempfile()
  saveRDS(ratings_fit, path)
  expect_identical(readRDS(path), ratings_fit)
  expect_false(any(rapply(unclass(ratings_fit), typeof) %in% c("externalptr", "environment", "closure")))
})

# fixtures/fit-1.0.0.rds is cjmle(ratings[1:150, ], 2, estimator = "marginal", report = FALSE) of that release.
test_that("a fit that the first release saved still works", {
  old <- readRDS(test_path("fixtures", "fit-1.0.0.rds"))
  expect_output(print(summary(old)), "Fitted 2 factors")
  expect_equal(BIC(old), old$summary$bic)
  expect_close(predict(old, ratings[1:150, ]), old$scores, 1e-2)
  turned <- quietly(cjmle_rotate(old, "varimax"))
  expect_close(predict(turned, type = "response"), predict(old, type = "response"), 1e-4)
  expect_equal(anova(old, turned)$aic, rep(AIC(old), 2))
})

test_that("a saved model scores as its fit does", {
  model <- cjmle_load(cjmle_save(ratings_fit, tempfile(fileext = ".json")))
  expect_identical(predict(model, ratings), predict(ratings_fit, ratings))
  expect_equal(model$standardized_loadings, ratings_fit$standardized_loadings)
  expect_output(print(summary(model)), "graded model of 10 items")
  expect_refusal(predict(model), "newdata")
  expect_refusal(cjmle_load(tempfile()), "file")
})

test_that("a table of parameters is a model, and a fit gives anchors", {
  expect_message(model <- cjmle_load(coef(ratings_fit), correlations = ratings_fit$factor_correlations), "graded")
  expect_close(predict(model, ratings), predict(ratings_fit, ratings), 1e-4)
  linked <- quietly(cjmle(exam[1:300, ], anchors = cjmle_load(coef(exam_fit)[1:6, ])))
  expect_close(coef(linked)[1:6, ], coef(exam_fit)[1:6, ])
})

test_that("the report and the command's folder are written", {
  page <- cjmle_report(exam_fit, tempfile(fileext = ".html"))
  expect_match(readChar(page, file.size(page), useBytes = TRUE), "item12.*</html>")
  expect_refusal(cjmle_report(cjmle(exam, 1, report = FALSE)), "report = FALSE")

  folder <- new_folder()
  fit <- cjmle(exam, 1, out = folder)
  expect_close(read.csv(file.path(folder, "scores.csv"))$F1, fit$scores)
})
