\name{cjmle}
\alias{cjmle}
\alias{cjmle-package}
\title{Fit an item factor model}
\description{
Fits a model with any number of factors to binary or ordinal responses. Long tests get constrained joint maximum
likelihood, and short or adaptive ones marginal maximum likelihood. The results are those of the \command{cjmle} command.
}
\usage{
cjmle(data, factors = NULL, ..., progress = interactive())
}
\arguments{
  \item{data}{The responses, with \code{NA} for none. One of:
    \itemize{
      \item A data frame or tibble with a row for each person, or in long form with a row for each response. Items may
        be numbers, logicals, ordered factors, text or \pkg{haven}'s labelled columns, whose user-missing values are no
        response. A column named \code{id} names the people.
      \item A matrix, people by items.
      \item A sparse matrix of package \pkg{Matrix}. Stored entries are responses, zeros too, and the rest are missing.
        \code{Matrix(x, sparse = TRUE)} drops zeros, so make it with \code{sparseMatrix(i, j, x = responses)}.
      \item The path of a CSV, Excel, Parquet, JSON Lines, SPSS, Stata or SAS file, or several with different people.
    }}
  \item{factors}{The number of factors, or \code{"auto"} to choose it by cross-validation. \code{pattern},
    \code{anchors}, \code{target} and \code{rasch} imply it.}
  \item{...}{Named options; see below. They are the command's flags, with \code{_} for \code{-}.}
  \item{progress}{\code{TRUE} shows a line of progress once a second has passed. A function is called about ten times a
    second with a list of \code{phase}, \code{text}, \code{step}, \code{expected_steps} and \code{log_likelihood}.}
}
\section{Options for the model}{
\describe{
  \item{\code{model}}{\code{"binary"}, \code{"graded"} (the default for a rating scale) or \code{"partial-credit"}.}
  \item{\code{link}}{\code{"logit"} (the default), \code{"probit"} or \code{"cloglog"}.}
  \item{\code{rasch}}{\code{TRUE} gives all items one slope.}
  \item{\code{lower}, \code{upper}}{Fixed asymptotes: one number, or one for each item. \code{lower = "estimate"} fits
    a floor for each item.}
  \item{\code{rotation}}{\code{"geomin"} (the default), \code{"oblimin"}, \code{"promax"}, \code{"varimax"},
    \code{"bifactor"}, \code{"target"} or \code{"none"}; with \code{geomin_delta}, \code{starts} and \code{target}, a
    matrix of loadings with \code{NA} in its free cells.}
  \item{\code{pattern}}{For a confirmatory fit, a 0/1 or logical matrix, items by factors. Its column names name the
    factors. \code{uncorrelated = TRUE} holds their correlations at 0.}
  \item{\code{anchors}}{A fit or a loaded model, whose items stay fixed and set the scale.}
  \item{\code{l1}}{A penalty for sparse loadings, or \code{"auto"}.}
  \item{\code{estimator}}{\code{"auto"} (the default), \code{"joint"} or \code{"marginal"}; with \code{item_prior},
    \code{bound}, \code{tolerance} and \code{max_sweeps}.}
  \item{\code{range}, \code{folds}}{For \code{factors = "auto"}: the numbers to try, such as \code{2:5}, and the folds.}
}
A matrix or vector with an entry for each item is matched by its row names or names, and else taken in item order.
}
\section{Options for the people}{
\describe{
  \item{\code{group}, \code{weights}, \code{counts}}{A column's name, or a value for each row of \code{data}: groups with
    their own means and covariances, survey weights, or how many people each row stands for. \code{reference} names the
    group that sets the scale; by default it is the first in sorted order, whatever a factor's levels.}
  \item{\code{covariates}}{Column names, or a data frame, on which to regress the factors.}
  \item{\code{people}}{A data frame or file with an \code{id} column, which holds those columns in place of \code{data}.}
  \item{\code{plausible_values}}{How many draws to make from each person's posterior.}
}
}
\section{Options for reading}{
\describe{
  \item{\code{id}}{The column of ids.}
  \item{\code{items}, \code{ignore}}{The columns to use or leave out: names, ranges (\code{"q1..q20"}) or patterns
    (\code{"q*"}).}
  \item{\code{missing}}{Further codes for no response, such as \code{c(9, 99)}.}
  \item{\code{categories}, \code{cuts}, \code{key}}{The answers from lowest to highest; cut points for a fine scale; the
    correct answer to each item.}
  \item{\code{layout}, \code{item_column}, \code{response_column}, \code{duplicates}}{For long form that is not
    recognised by itself.}
  \item{\code{header}, \code{delimiter}, \code{encoding}, \code{sheet}}{For files.}
}
}
\section{Other options}{
\describe{
  \item{\code{seed}}{For the rotation's starts, the folds and any draws; by default 1. \code{set.seed} has no effect.}
  \item{\code{threads}}{By default one for each core. The results do not depend on it.}
  \item{\code{diagnostics}, \code{report}}{\code{FALSE} skips standard errors and fit statistics, or the report.
    \code{m2 = TRUE} works out M2 and S-X2 even where they are slow. \code{labels} gives the items' wording.}
  \item{\code{out}}{A folder in which to write the command's files too.}
  \item{\code{checkpoint}, \code{resume}}{A folder in which to save a long fit's state, and whether to go on from it.}
}
}
\section{Conditions}{
Bad input is an error of class \code{cjmle_input_error}, and every error of the library inherits from
\code{cjmle_error}. A warning has the class \code{cjmle_warning} and a stable \code{code}, which gives it a further
class: \code{cjmle_unknown_items} for \code{"unknown-items"}. Notes are messages of class \code{cjmle_note}.
An interrupt stops a fit within a second.

Once a session has called the library, a child forked from it, as by \code{\link[parallel]{mclapply}}, gets an error of
class \code{cjmle_forked_error}. Use a cluster from \code{\link[parallel]{makePSOCKcluster}}, with \code{threads = 1}.
}
\value{
A list of class \code{cjmle}, which holds no pointer and no copy of the responses, so \code{saveRDS} keeps it whole.
  \item{loadings}{The slopes, items by factors, of class \code{\link[stats]{loadings}}.}
  \item{standardized_loadings}{The same as correlations with the latent response, for \pkg{psych} and the like.}
  \item{factor_correlations}{Factors by factors.}
  \item{scores, score_errors}{People by factors, named by the data's ids or row names; \code{NA} for someone with no
    response.}
  \item{person_fit}{Each person's infit and outfit.}
  \item{items}{A data frame of parameters, standard errors and fit statistics, as in \file{items.csv}.}
  \item{summary}{A list with the members of \file{summary.json}, such as \code{fit}, \code{reliability}, \code{groups}
    and \code{regression}.}
  \item{plausible_values, dif, selection}{When they were asked for.}
  \item{warnings}{A data frame of \code{code}, \code{message} and \code{advice}.}
}
\seealso{
\code{\link{summary.cjmle_model}}, \code{\link{predict.cjmle_model}}, \code{\link{plot.cjmle_model}},
\code{\link{anova.cjmle}}, \code{\link{cjmle_select}}, \code{\link{cjmle_dif}}, \code{\link{cjmle_rotate}},
\code{\link{cjmle_save}}.
}
\examples{
# Simulated answers to a made-up questionnaire
answers <- read.csv(system.file("extdata", "personality.csv", package = "cjmle"))
fit <- cjmle(answers, factors = 3)
fit
print(fit$standardized_loadings, cutoff = 0.3, sort = TRUE)
head(fit$scores)

# A confirmatory model: the items take the traits in turn
pattern <- outer(rep(1:3, 20), c(sociability = 1, worry = 2, order = 3), "==")
cjmle(answers, pattern = pattern)$factor_correlations
}
