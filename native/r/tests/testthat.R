library(testthat)
library(cjmle)

test_check("cjmle")
