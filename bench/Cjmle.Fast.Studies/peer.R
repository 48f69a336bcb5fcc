# Fits a CSV with mirtjml, which must be installed already (R_LIBS may name its library).
# Arguments: the CSV, K, threads. Prints what PeerStudy.cs reads, one value to a line.
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(mirtjml))
responses <- as.matrix(read.csv(arguments[1])[, -1])
invisible(capture.output(setMIRTthreads(as.integer(arguments[3]))))
now <- function() proc.time()[["elapsed"]]

# Standardising is the first thing that the fit does after its sweeps.
invisible(capture.output(suppressMessages(
  trace("standardization_cjmle", function() swept <<- now(), where = asNamespace("mirtjml"), print = FALSE)
)))
began <- now()
invisible(capture.output(fit <- mirtjml_expr(responses, as.integer(arguments[2]), print_proc = FALSE)))
ended <- now()

predictors <- sweep(fit$theta_hat %*% t(fit$A_hat), 2, fit$d_hat, "+")
log_likelihood <- sum(plogis((2 * responses - 1) * predictors, log.p = TRUE), na.rm = TRUE)
uncorrelated <- fit$A_hat %*% t(chol(crossprod(fit$theta_hat) / nrow(responses)))
writeLines(c(
  as.character(packageVersion("mirtjml")),
  extSoftVersion()[["BLAS"]],
  sprintf("%.17g", c(swept - began, ended - began, log_likelihood, t(uncorrelated)))
))
