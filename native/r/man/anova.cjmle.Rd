\name{anova.cjmle}
\alias{anova.cjmle}
\alias{logLik.cjmle}
\alias{nobs.cjmle}
\title{Likelihoods, and comparing fits}
\description{
\code{anova} compares marginal fits of the same data by AIC and BIC, and tests each against the largest one that is a
special case of it.
}
\usage{
\method{anova}{cjmle}(object, ...)
\method{logLik}{cjmle}(object, ...)
\method{nobs}{cjmle}(object, ...)
}
\arguments{
  \item{object}{A fit.}
  \item{...}{For \code{anova}, further fits.}
}
\details{
For a marginal fit \code{logLik} is the marginal log-likelihood, so that \code{AIC} and \code{BIC} work. For a joint fit
it is that of the responses at the fitted scores. Its parameters then grow with the people, for which those criteria do
not allow, so its \code{df} is \code{NA} and \code{anova} refuses it. Fit with \code{estimator = "marginal"}, or see
\code{\link{cjmle_select}}.

\code{nobs} counts the people who gave any response.
}
\value{
\code{anova} gives a data frame with a row for each fit: \code{factors}, \code{parameters},
\code{marginalLogLikelihood}, \code{aic}, \code{bic}, and its test: \code{against}, \code{likelihoodRatio}, \code{df},
\code{p} and any \code{caution}.
}
\examples{
exam <- cjmle_simulate(people = 800, items = 12, factors = 1)$data
rasch <- cjmle(exam, rasch = TRUE)
free <- cjmle(exam, factors = 1)
anova(rasch, free)
logLik(free)
BIC(rasch, free)
}
