\name{cjmle_info}
\alias{cjmle_info}
\title{What a fit would run on}
\description{Names the library's version, and the kernel, the linear algebra and the cores that it would use.}
\usage{
cjmle_info()
}
\value{A list, as \command{cjmle info --json} prints.}
\examples{
str(cjmle_info())
}
