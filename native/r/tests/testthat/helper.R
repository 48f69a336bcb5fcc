example_path <- system.file("extdata", "personality.csv", package = "cjmle")
answers <- utils::read.csv(example_path)
answers_fit <- cjmle(answers, factors = 3)

exam <- cjmle_simulate(people = 400, items = 12, factors = 1, observed = 0.9, seed = 3)$data
exam_fit <- cjmle(exam, factors = 1)

ratings <- cjmle_simulate(people = 400, items = 10, factors = 2, categories = 4, observed = 0.9, seed = 4)$data
quietly <- function(code) suppressMessages(suppressWarnings(code, classes = "cjmle_warning"), classes = "cjmle_note")
ratings_fit <- quietly(cjmle(ratings, factors = 2))

expect_close <- function(actual, expected, within = 1e-6) {
  actual <- as.vector(if (is.data.frame(actual)) as.matrix(actual) else actual)
  expected <- as.vector(if (is.data.frame(expected)) as.matrix(expected) else expected)
  testthat::expect_identical(is.na(actual), is.na(expected))
  testthat::expect_lt(max(abs(actual - expected), na.rm = TRUE), within)
}

expect_same_fit <- function(actual, expected) {
  expect_close(actual$loadings, expected$loadings)
  expect_close(actual$scores, expected$scores)
}

expect_refusal <- function(code, text) {
  testthat::expect_error(code, text, class = "cjmle_input_error")
}

# The path in an environment variable, without which a test is skipped.
path_in <- function(variable) {
  path <- Sys.getenv(variable)
  testthat::skip_if(path == "", paste(variable, "is not set"))
  path
}

new_folder <- function() {
  folder <- tempfile()
  dir.create(folder)
  folder
}
