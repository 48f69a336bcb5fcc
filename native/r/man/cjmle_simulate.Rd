\name{cjmle_simulate}
\alias{cjmle_simulate}
\title{Draw responses from a known model}
\description{Draws item parameters, scores and responses, as \command{cjmle simulate} does.}
\usage{
cjmle_simulate(people = NULL, items = NULL, factors = NULL, ...,
               progress = interactive())
}
\arguments{
  \item{people, items, factors}{How many of each.}
  \item{...}{\code{seed} (by default 1; \code{set.seed} has no effect), \code{observed} (the chance of a response),
    \code{model}, \code{categories}, \code{link}, \code{lower}, \code{upper}, \code{skewed}, \code{booklets} and
    \code{common_items}. Or a named \code{design}, such as \code{"adaptive"}, in place of the sizes.}
  \item{progress}{As for \code{\link{cjmle}}.}
}
\value{
  \item{data}{An integer matrix, people by items, with \code{NA} for no response.}
  \item{items}{A data frame of the true item parameters.}
  \item{loadings, scores}{The true slopes and scores, as matrices.}
  \item{pattern, people}{Data frames of the loading pattern and of the people's groups, for a design that has them.}
}
\examples{
truth <- cjmle_simulate(people = 1000, items = 30, factors = 1, observed = 0.8, seed = 7)
fit <- cjmle(truth$data, factors = 1)
cor(fit$scores, truth$scores)
}
