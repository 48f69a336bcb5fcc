\name{cjmle_read}
\alias{cjmle_read}
\title{Responses as a fit would see them}
\description{Reads and codes responses without fitting them.}
\usage{
cjmle_read(data, ..., progress = interactive())
}
\arguments{
  \item{data, progress}{As for \code{\link{cjmle}}.}
  \item{...}{Its options for reading.}
}
\value{An integer matrix, people by items, with \code{NA} for no response.}
\examples{
answers <- data.frame(q1 = c("A", "B", "C"), q2 = c("C", "C", NA))
cjmle_read(answers, key = c(q1 = "B", q2 = "C"))
}
