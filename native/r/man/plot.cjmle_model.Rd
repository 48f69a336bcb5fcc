\name{plot.cjmle_model}
\alias{plot.cjmle_model}
\title{Plot a fit}
\description{
Draws the loadings, the items' curves, the test's information, the scores or the items' bias.
}
\usage{
\method{plot}{cjmle_model}(x, type = c("loadings", "curves", "information", "scores", "dif"), items = NULL, ...)
}
\arguments{
  \item{x}{A fit or a loaded model.}
  \item{type}{\describe{
    \item{\code{"loadings"}}{The standardised loadings, with the items in order of their main factor.}
    \item{\code{"curves"}}{Each category's probability along the item's main factor, with the others at their means.}
    \item{\code{"information"}}{What the items together tell about each factor, with the others known and at their means.}
    \item{\code{"scores"}}{A histogram, or scatter plots of the first six factors for at most 5,000 people.}
    \item{\code{"dif"}}{The 40 largest effects. This is the default for a result of \code{\link{cjmle_dif}}.}
  }}
  \item{items}{Names or positions. By default all, but the first twelve for curves.}
  \item{...}{Graphical arguments, such as \code{main}.}
}
\value{\code{x}, invisibly.}
\seealso{\code{\link{cjmle_curves}} gives the numbers, and \code{\link{cjmle_report}} has more figures.}
\examples{
ratings <- cjmle_simulate(people = 500, items = 12, factors = 2, categories = 4)$data
fit <- cjmle(ratings, factors = 2)
plot(fit)
plot(fit, "curves", items = 1:4)
plot(fit, "information")
}
