# The texts on the page that the code draws.
drawn <- function(code) {
  path <- tempfile()
  grDevices::pdf(path, compress = FALSE, useKerning = FALSE)
  before <- graphics::par(c("mfrow", "mar", "cex"))
  force(code)
  testthat::expect_equal(graphics::par(names(before)), before)
  grDevices::dev.off()
  sub(".*[(](.*)[)] Tj$", "\\1", grep("Tj$", readLines(path, warn = FALSE), value = TRUE, useBytes = TRUE))
}

test_that("each plot names what it shows, and leaves the device's settings", {
  expect_true(all(c(colnames(ratings), "F2", "Mine") %in% drawn(plot(ratings_fit, main = "Mine"))))
  expect_identical(intersect(drawn(plot(ratings_fit, "curves", items = 2:3)), colnames(ratings)), c("item2", "item3"))
  expect_true("item5" %in% drawn(plot(exam_fit, "curves", items = "item5")))
  expect_true(all(c("Test information", "F2") %in% drawn(plot(ratings_fit, "information"))))
  expect_true("F3" %in% drawn(plot(answers_fit, "scores")))
  expect_true("People" %in% drawn(plot(exam_fit, "scores")))
  expect_true("Held-out error" %in% drawn(plot(quietly(cjmle_select(exam, 1:2, folds = 2)))))
  expect_true(all(colnames(exam) %in% drawn(plot(quietly(cjmle_dif(exam, 1, rep(1:2, 200)))))))
})

test_that("an item that nobody answered is left out, and an unknown one is refused", {
  fit <- quietly(cjmle(cbind(exam, unseen = NA), 1))
  expect_identical(setdiff(rownames(fit$loadings), drawn(plot(fit))), "unseen")
  expect_refusal(plot(fit, items = "item99"), "item99")
  expect_refusal(plot(fit, "dif"), "cjmle_dif")
})
