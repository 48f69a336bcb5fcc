\name{cjmle_rotate}
\alias{cjmle_rotate}
\title{Rotate a fit again}
\description{Turns the loadings and the scores of an exploratory fit, without fitting it again.}
\usage{
cjmle_rotate(fit, rotation = NULL, ..., data = NULL, progress = interactive())
}
\arguments{
  \item{fit}{A fit.}
  \item{rotation, progress}{As for \code{\link{cjmle}}.}
  \item{...}{\code{target}, \code{geomin_delta}, \code{starts} and \code{seed}.}
  \item{data}{The data that were fitted, which are read as they were then. Without them the result has no standard errors
    or fit statistics.}
}
\value{A fit as from \code{\link{cjmle}}.}
\examples{
answers <- read.csv(system.file("extdata", "personality.csv", package = "cjmle"))
fit <- cjmle(answers, factors = 3)
fit$factor_correlations
cjmle_rotate(fit, "promax")$factor_correlations
}
