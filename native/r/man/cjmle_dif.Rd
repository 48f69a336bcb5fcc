\name{cjmle_dif}
\alias{cjmle_dif}
\title{Test items for bias between groups}
\description{Fits a model with groups, and tests each item for differential functioning.}
\usage{
cjmle_dif(data, factors = NULL, group, ..., progress = interactive())
}
\arguments{
  \item{data, factors, progress}{As for \code{\link{cjmle}}.}
  \item{group}{A column's name, or each person's group.}
  \item{...}{\code{fdr}, the false discovery rate (by default 0.05), \code{reference}, and other options of
    \code{\link{cjmle}}.}
}
\value{
A fit as from \code{\link{cjmle}}. Its \code{dif} is a data frame with a row for each item: the chi-square
\code{statistic}, \code{df}, \code{p}, \code{p_adjusted} and \code{flagged}; the \code{effect} in score points of the
\code{group} that differs most; and whether the item served as an \code{anchor}.
}
\examples{
exam <- cjmle_simulate(people = 1500, items = 12, factors = 1)$data
form <- rep(c("paper", "screen"), 750)
exam[form == "screen" & seq_along(form) \%\% 3 == 0, "item4"] <- 0
bias <- cjmle_dif(exam, factors = 1, group = form)
subset(bias$dif, flagged)
plot(bias)
}
