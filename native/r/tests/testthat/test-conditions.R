test_that("bad input is an error that names the cause, in R's terms", {
  expect_refusal(cjmle(exam, 1, rotaton = "none"), "Did you mean rotation=")
  expect_refusal(cjmle(exam, 1, "graded"), "needs its name")
  expect_refusal(cjmle(exam, 1.5), "factors=")
  expect_refusal(cjmle(exam, 1, covariates = ~age), "formula")
  expect_refusal(cjmle(array(0, c(2, 2, 2)), 1), "array")
  expect_refusal(cjmle(replace(exam, 5, 0.5), 1), "item1")
  expect_refusal(cjmle(exam, 1, progress = "yes"), "progress=")
  expect_identical(conditionCall(tryCatch(cjmle(exam, 0), error = identity)), quote(cjmle(exam, 0)))
})

test_that("warnings have a class and a code, and notes are messages", {
  warning <- expect_warning(predict(exam_fit, cbind(exam, extra = 1L)), "extra", class = "cjmle_unknown_items")
  expect_s3_class(warning, "cjmle_warning")
  expect_identical(warning$code, "unknown-items")
  expect_message(suppressWarnings(cjmle(ratings, 1)), "graded", class = "cjmle_note")
})

# Takes minutes, unless it is stopped.
endless_fit <- function(progress) {
  data <- cjmle::cjmle_simulate(people = 3000, items = 120, factors = 4)$data
  cjmle::cjmle(data, "auto", range = 1:40, folds = 100, threads = 2, progress = progress)
}

test_that("an interrupt stops a fit with R's own condition", {
  seen <- NULL
  interrupt <- function(progress) {
    seen <<- c(seen, list(progress))
    tools::pskill(Sys.getpid(), tools::SIGINT)
  }
  expect_s3_class(tryCatch(endless_fit(interrupt), interrupt = identity), "interrupt")
  expect_length(seen, 1)
  expect_named(seen[[1]], c("phase", "text", "step", "expected_steps", "log_likelihood"))
  expect_same_fit(cjmle(exam, 1), exam_fit)
})

test_that("an interrupt from outside stops a fit that shows no progress", {
  stopped <- tryCatch(
    {
      system(sprintf("(sleep 0.5; kill -INT %d)", Sys.getpid()), wait = FALSE)
      endless_fit(FALSE)
    },
    interrupt = identity
  )
  expect_s3_class(stopped, "interrupt")
})

test_that("an error in the progress function stops the fit and comes through", {
  expect_error(endless_fit(function(progress) stop("enough")), "enough")
})

test_that("a forked child gets an error that says what to do, and a PSOCK cluster works", {
  child <- parallel::mcparallel(tryCatch(cjmle(exam, 1), error = identity))
  failure <- parallel::mccollect(child, wait = FALSE, timeout = 30)[[1]]
  expect_s3_class(failure, "cjmle_forked_error")
  expect_match(conditionMessage(failure), "PSOCK")

  cluster <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(cluster))
  expect_same_fit(parallel::parLapply(cluster, list(exam), cjmle, factors = 1, threads = 1)[[1]], exam_fit)
})
