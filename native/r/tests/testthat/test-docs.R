# The lines of a page's R blocks.
samples <- function(path) {
  lines <- readLines(path, encoding = "UTF-8")
  fences <- matrix(grep("^```", lines), 2)
  fences <- fences[, lines[fences[1, ]] == "```r", drop = FALSE]
  unlist(lapply(seq_len(ncol(fences)), function(at) lines[(fences[1, at] + 1):(fences[2, at] - 1)]))
}

# Our calls in the R column of a page's tables.
table_samples <- function(path) {
  rows <- strsplit(grep("^[|]", readLines(path, encoding = "UTF-8"), value = TRUE), " *[|] *")
  cells <- vapply(rows, `[`, "", 3)
  gsub("`", "", unlist(regmatches(cells, gregexpr("`[^`]+`", cells))))
}

run_samples <- function(code, root) {
  folder <- new_folder() # nolint: object_usage.
  file.copy(file.path(root, "examples"), folder, recursive = TRUE)
  before <- setwd(folder)
  grDevices::pdf(NULL)
  on.exit({
    grDevices::dev.off()
    setwd(before)
  })
  code <- str2expression(as.character(code))
  place <- new.env(parent = globalenv())
  for (line in code) {
    testthat::expect_error(suppressMessages(suppressWarnings(utils::capture.output(eval(line, place)))), NA)
  }
  length(code)
}

test_that("the samples in the README and the docs run", {
  root <- path_in("CJMLE_REPOSITORY")
  run_samples(samples(file.path(root, "README.md")), root)
  expect_gt(run_samples(samples(file.path(root, "docs", "r.md")), root), 10)
  mapping <- file.path(root, "docs", "from-mirt.md")
  expect_gt(run_samples(c(samples(mapping), table_samples(mapping)), root), 20)
})
