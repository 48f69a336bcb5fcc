\name{cjmle_select}
\alias{cjmle_select}
\alias{print.cjmle_selection}
\alias{plot.cjmle_selection}
\title{Choose the number of factors}
\description{
Compares numbers of factors by the error in predicting held-out responses. \code{cjmle(data, "auto")} does this and then
fits the best.
}
\usage{
cjmle_select(data, factors = NULL, ..., progress = interactive())
\method{print}{cjmle_selection}(x, ...)
\method{plot}{cjmle_selection}(x, ...)
}
\arguments{
  \item{data, progress}{As for \code{\link{cjmle}}.}
  \item{factors}{The numbers to try, such as \code{2:5}. By default 1 to 8, but at most a third of the items.}
  \item{...}{\code{folds} (by default 5), and the options of \code{\link{cjmle}} for the model, the people and reading.
    For \code{plot}, graphical arguments.}
  \item{x}{A result of \code{cjmle_select}.}
}
\value{
A list with the members of \file{selection.json}, among them:
  \item{best}{The number of factors with the least error.}
  \item{candidates}{A data frame of \code{factors}, \code{error}, its \code{spread} over the folds, and \code{jic} (for
    joint fits) or \code{bic} (for marginal ones).}
}
\examples{
answers <- cjmle_simulate(people = 400, items = 20, factors = 2)$data
choice <- cjmle_select(answers, factors = 1:3, folds = 3)
choice
plot(choice)
}
