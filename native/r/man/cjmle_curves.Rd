\name{cjmle_curves}
\alias{cjmle_curves}
\title{Item curves and information}
\description{What a model says of its items at given scores.}
\usage{
cjmle_curves(fit, at, items = NULL)
}
\arguments{
  \item{fit}{A fit or a loaded model.}
  \item{at}{A matrix of scores, points by factors. A vector is several points for one factor, and one point for several.}
  \item{items}{Names or positions; by default all.}
}
\value{
  \item{expected}{Points by items: the mean response.}
  \item{probabilities}{For each item, a matrix of points by categories.}
  \item{information}{Points by factors: what these items together tell about each factor when the others are known.}
}
\examples{
model <- cjmle_load(data.frame(item = c("easy", "hard"), a = c(1, 2), b = c(-1, 1)))
cjmle_curves(model, at = -1:1)
}
