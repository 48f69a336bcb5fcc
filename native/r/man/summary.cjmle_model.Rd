\name{summary.cjmle_model}
\alias{summary.cjmle_model}
\alias{print.cjmle_model}
\alias{print.cjmle_summary}
\alias{coef.cjmle_model}
\title{Summaries and item parameters}
\description{
\code{print} shows a fit on one screen, and \code{summary} adds a row for each item. \code{coef} gives the item parameters.
}
\usage{
\method{print}{cjmle_model}(x, ...)
\method{summary}{cjmle_model}(object, ...)
\method{print}{cjmle_summary}(x, digits = 2, cutoff = 0.1, ...)
\method{coef}{cjmle_model}(object, type = c("slopes", "se", "irt"), ...)
}
\arguments{
  \item{x, object}{A fit, a loaded model or a summary.}
  \item{digits}{Decimals to show.}
  \item{cutoff}{With several factors, smaller loadings are left blank.}
  \item{type}{\code{"slopes"}: the intercepts and slopes of the predictor \eqn{d + a'\theta}{d + a'theta}, and any
    asymptotes. \code{"se"}: their standard errors. \code{"irt"}: for one factor, \code{a} and \code{b} of the predictor
    \eqn{a(\theta - b)}{a(theta - b)}.}
  \item{...}{Not used.}
}
\value{
\code{summary} gives the members of the fit's \code{summary}, and the items' rows as \code{table}. \code{coef} gives a
matrix with a row for each item.
}
\examples{
ratings <- cjmle_simulate(people = 500, items = 8, factors = 1, categories = 4)$data
fit <- cjmle(ratings, factors = 1)
summary(fit)
round(coef(fit), 2)
round(coef(fit, "irt"), 2)
}
