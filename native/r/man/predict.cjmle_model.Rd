\name{predict.cjmle_model}
\alias{predict.cjmle_model}
\title{Score people}
\description{
Estimates people's scores with the item parameters fixed, or the responses expected at those scores.
}
\usage{
\method{predict}{cjmle_model}(object, newdata = NULL, type = c("scores", "response"), se = FALSE, ...,
        progress = interactive())
}
\arguments{
  \item{object}{A fit or a loaded model.}
  \item{newdata}{Responses in any form that \code{\link{cjmle}} takes. Items are matched by name, and some may be
    absent; a matrix without column names must have them all, in order. A vector is one person. By default, the fit's own scores are used.}
  \item{type}{\code{"response"} gives the expected response to each item, which for a 0/1 item is the probability of a 1.}
  \item{se}{\code{TRUE} adds the standard errors, as the columns \code{SE1}, \code{SE2} and so on.}
  \item{...}{With \code{newdata}: \code{method}, one of \code{"map"} (the default), \code{"ml"}, \code{"eap"} and
    \code{"wle"}; \code{plausible_values} and \code{seed}, for draws in place of scores; \code{group},
    \code{covariates} or \code{people}, if the model needs them and \code{newdata} has no such columns; \code{threads};
    and the options for reading of \code{\link{cjmle}}.}
  \item{progress}{As for \code{\link{cjmle}}.}
}
\value{
A matrix with a row for each person. Plausible values come as a data frame of \code{id}, \code{draw} and the factors.
}
\examples{
answers <- read.csv(system.file("extdata", "personality.csv", package = "cjmle"))
fit <- cjmle(answers[1:1000, ], factors = 3)
new <- answers[1001:1004, ]
predict(fit, new, se = TRUE)
predict(fit, new, type = "response")[, 1:3]
predict(fit, new[1, ], plausible_values = 3)
}
