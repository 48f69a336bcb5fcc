# Fits a CSV with mirt or TAM, which must be installed already. Arguments: the
# package, the CSV, K and perhaps a bifactor pattern, general factor first.
# Prints its version, the seconds and the log-likelihood.
arguments <- commandArgs(trailingOnly = TRUE)
package <- arguments[1]
responses <- read.csv(arguments[2])[, -1]
answered <- !is.na(responses)
responses <- responses[rowSums(answered) > 0, colSums(answered) > 0]
is_ordinal <- max(responses, na.rm = TRUE) > 1
invisible(loadNamespace(package))

began <- proc.time()[["elapsed"]]
log_likelihood <- if (length(arguments) > 3) {
  pattern <- read.csv(arguments[4])[, -(1:2)]
  specific <- ifelse(rowSums(pattern) > 0, max.col(pattern), NA)
  fit <- mirt::bfactor(responses, specific, verbose = FALSE)
  mirt::extract.mirt(fit, "logLik")
} else if (package == "mirt") {
  fit <- mirt::mirt(
    responses, as.integer(arguments[3]),
    itemtype = if (is_ordinal) "gpcm" else "2PL", verbose = FALSE
  )
  mirt::extract.mirt(fit, "logLik")
} else {
  model <- if (is_ordinal) "GPCM" else "2PL"
  -TAM::tam.mml.2pl(responses, irtmodel = model, verbose = FALSE)$deviance / 2
}
seconds <- proc.time()[["elapsed"]] - began
writeLines(c(
  as.character(packageVersion(package)),
  sprintf("%.17g", c(seconds, log_likelihood))
))
