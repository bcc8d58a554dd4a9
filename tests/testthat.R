library(testthat)
library(barmatch)

test_check("barmatch")
