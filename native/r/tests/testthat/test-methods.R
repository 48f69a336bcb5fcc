test_that("the coefficients and scores give the probabilities and the likelihood", {
  fit <- quietly(cjmle(answers, 3, estimator = "joint"))
  chance <- plogis(cbind(1, fit$scores) %*% t(coef(fit)))
  expect_equal(predict(fit, type = "response"), chance)
  terms <- dbinom(as.matrix(answers[-1]), 1, chance, log = TRUE)
  expect_equal(c(logLik(fit)), sum(terms, na.rm = TRUE), tolerance = 1e-6)
  expect_identical(AIC(fit), NA_real_)
  expect_equal(nobs(fit), 1200)
})

test_that("AIC and BIC are the summary's, with empty rows and counts too", {
  fit <- quietly(cjmle(rbind(exam, NA), 1, counts = rep_len(1:2, 401)))
  expect_equal(nobs(fit), 600)
  expect_equal(attr(logLik(fit), "df"), 24)
  expect_equal(c(AIC(fit), BIC(fit)), c(fit$summary$aic, fit$summary$bic))
  expect_true(is.na(fit$scores[401, 1]))
})

test_that("anova tests nested fits, named as in the call", {
  rasch <- quietly(cjmle(exam, rasch = TRUE))
  table <- anova(rasch, free = exam_fit)
  expect_identical(rownames(table), c("rasch", "free"))
  ratio <- 2 * c(logLik(exam_fit) - logLik(rasch))
  expect_equal(table["free", "likelihoodRatio"], ratio)
  expect_equal(table$p[2], pchisq(ratio, 11, lower.tail = FALSE), tolerance = 1e-6)
  expect_output(print(table), "Likelihood ratio")
  expect_output(print(table["aic"]), "aic")
  expect_refusal(anova(exam_fit, ratings_fit), "data|responses")
  expect_refusal(anova(exam_fit, 3), "numeric")
})

test_that("coef has standard errors and the textbooks' parameters", {
  slopes <- coef(exam_fit)
  expect_equal(coef(exam_fit, "irt"), cbind(a = slopes[, "F1"], b = -slopes[, "intercept"] / slopes[, "F1"]))
  expect_equal(unname(coef(exam_fit, "se")[, "F1"]), exam_fit$items$se_F1)
  expect_identical(colnames(coef(ratings_fit)), c("intercept1", "intercept2", "intercept3", "F1", "F2"))
  expect_refusal(coef(ratings_fit, "irt"), "one factor")
  expect_refusal(coef(cjmle(exam, 1, diagnostics = FALSE), "se"), "no standard errors")
})

test_that("print and summary show the fit and every item", {
  expect_output(print(answers_fit), "Fitted 3 factors to 1,200 people")
  shown <- capture.output(summary(answers_fit))
  expect_true(all(names(answers)[-1] %in% sub(" .*", "", shown)))
})

test_that("predict matches items by name, and draws plausible values", {
  expect_identical(predict(exam_fit), exam_fit$scores)
  expect_identical(colnames(predict(ratings_fit, se = TRUE)), c("F1", "F2", "SE1", "SE2"))
  expect_close(predict(exam_fit, exam[, 12:1]), predict(exam_fit, unname(exam)), 1e-5)
  expect_close(predict(exam_fit, exam[7, ]), predict(exam_fit, exam)[7, ], 1e-5)
  expect_refusal(predict(exam_fit, method = "ml"), "newdata")

  draws <- predict(exam_fit, exam[1:2, ], plausible_values = 1000)
  expect_identical(names(draws), c("id", "draw", "F1"))
  expect_close(tapply(draws$F1, draws$id, mean), predict(exam_fit, exam[1:2, ], method = "eap"), 0.1)
  expect_identical(cjmle(answers[5:400, ], 3, plausible_values = 2)$plausible_values$id[1:3], c("5", "5", "6"))
})

test_that("curves follow the formulas", {
  model <- quietly(cjmle_load(data.frame(item = c("easy", "hard"), a = c(1, 2), b = c(-1, 1))))
  curves <- cjmle_curves(model, -2:2)
  chance <- cbind(easy = plogis(-2:2 + 1), hard = plogis(2 * (-2:2 - 1)))
  expect_equal(curves$expected, chance)
  expect_equal(curves$probabilities$hard[, "0"], 1 - chance[, "hard"])
  expect_close(curves$information, (chance * (1 - chance)) %*% c(1, 4))
  expect_identical(names(cjmle_curves(model, 0, items = 2)$probabilities), "hard")
})

test_that("GPArotation and psych take the loadings", {
  skip_if_not_installed("GPArotation")
  skip_if_not_installed("psych")
  plain <- quietly(cjmle_rotate(answers_fit, "none"))
  expect_s3_class(loadings(plain), "loadings")
  theirs <- GPArotation::oblimin(plain$standardized_loadings)
  ours <- quietly(cjmle_rotate(answers_fit, "oblimin"))$standardized_loadings
  expect_gt(min(apply(abs(psych::factor.congruence(ours, theirs$loadings, digits = 5)), 1, max)), 0.999)
  expect_equal(tcrossprod(GPArotation::Varimax(plain$loadings)$loadings), tcrossprod(plain$loadings))
  expect_setequal(rownames(psych::fa.sort(answers_fit$loadings)), names(answers)[-1])
})

test_that("rotating again gives the fit that the rotation would have", {
  direct <- cjmle(answers, 3, rotation = "varimax", items = names(answers)[2:19])
  fit <- cjmle(answers, 3, items = names(answers)[2:19])
  expect_message(turned <- cjmle_rotate(fit, "varimax"), "no standard errors")
  expect_close(turned$scores, direct$scores, 1e-4)
  expect_identical(dimnames(turned$scores), dimnames(direct$scores))
  expect_null(turned$score_errors)
  expect_close(coef(cjmle_rotate(fit, "varimax", data = answers), "se"), coef(direct, "se"), 1e-4)
})

test_that("the number of factors is found", {
  few <- answers[1:31]
  choice <- quietly(cjmle_select(few, 2:4, folds = 3))
  expect_equal(choice$best, 3)
  expect_equal(choice$candidates$factors, 2:4)
  expect_output(print(choice), "chooses 3 factors")
  expect_equal(quietly(cjmle(few, "auto", range = 2:4, folds = 3))$selection$candidates, choice$candidates)
})

test_that("a biased item is flagged", {
  group <- rep(c("a", "b"), 600)
  biased <- answers[seq(2, 61, by = 3)]
  biased$greets_strangers[group == "b" & seq_along(group) %% 3 == 0] <- 0
  bias <- quietly(cjmle_dif(biased, 1, group))
  expect_identical(bias$dif$item[which.min(bias$dif$p)], "greets_strangers")
  expect_true(bias$dif$flagged[2])
})
