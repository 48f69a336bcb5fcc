\name{cjmle_save}
\alias{cjmle_save}
\alias{cjmle_load}
\alias{cjmle_report}
\title{Model files and the report}
\description{
\code{cjmle_save} writes a model file, which holds all that scoring needs, for the command, the service, Python or C.
\code{cjmle_load} reads one, or takes item parameters that were estimated elsewhere. \code{cjmle_report} writes a fit's
report as one self-contained web page. To keep a whole fit for R, use \code{\link{saveRDS}}.
}
\usage{
cjmle_save(fit, path)
cjmle_load(fitted, ...)
cjmle_report(fit, path = tempfile("report", fileext = ".html"),
             open = interactive() && missing(path))
}
\arguments{
  \item{fit}{A fit. \code{cjmle_save} takes a loaded model too.}
  \item{path}{The file. An earlier one is replaced in one step.}
  \item{fitted}{The path of a model file. Or a table of item parameters, as a data frame, a matrix with row names or a
    file, with the columns of \code{coef(fit)}, of \pkg{mirt} (\code{a1}, \code{d}, \code{g}, \code{u}) or of the
    textbooks (\code{a}, \code{b}, \code{c}).}
  \item{...}{For a table, what it cannot say itself: \code{link}, \code{model}, the factors' \code{correlations} and
    \code{bound}.}
  \item{open}{Whether to show the page in a browser.}
}
\value{
\code{cjmle_load} gives a list of class \code{cjmle_model}, with a fit's \code{loadings}, \code{standardized_loadings},
\code{factor_correlations} and \code{items}. It works with \code{predict}, \code{coef}, \code{summary} and \code{plot}. The
others give \code{path}, invisibly.
}
\examples{
exam <- cjmle_simulate(people = 500, items = 10, factors = 1)$data
fit <- cjmle(exam, factors = 1)
path <- cjmle_save(fit, tempfile(fileext = ".json"))
model <- cjmle_load(path)
model
predict(model, exam[1:3, ])
page <- cjmle_report(fit, open = FALSE)
unlink(c(path, page))
}
