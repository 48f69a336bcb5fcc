# Measures what the R package adds to the library: time, memory, loading, and the wait after Ctrl-C.
# Usage: Rscript bench/bindings/r.R [speed] [load] [loop] [interrupt]
# The package must be installed. It runs on Linux.

people <- 125000
items <- 500
factors <- 10
rounds <- 5
fits <- 10000

now <- function() as.numeric(Sys.time())

megabytes <- function(field) {
  as.numeric(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) / 1024
}

# The numbers that a function gives in a new session.
in_new_process <- function(how, ...) {
  job <- tempfile()
  saveRDS(list(how, list(...), list(now = now, megabytes = megabytes, factors = factors)), job)
  code <- "job <- readRDS(commandArgs(TRUE)); attach(job[[3]]); cat(do.call(job[[1]], job[[2]]))"
  scan(text = system2("Rscript", c("-e", shQuote(code), job), stdout = TRUE), quiet = TRUE)
}

# The library's time is its own clock for estimating, rotating and diagnosing: all but reading, the report and results.
fit_once <- function(path, whole) {
  responses <- readRDS(path)
  loadNamespace("cjmle")
  before <- megabytes("VmRSS")
  start <- now()
  fit <- cjmle::cjmle(responses, factors, diagnostics = whole, report = whole)
  wall <- now() - start
  seconds <- fit$summary$seconds
  c(wall, seconds$total - seconds$read - seconds$write, seconds$read, megabytes("VmHWM") - before)
}

speed <- function() {
  path <- tempfile()
  saveRDS(cjmle::cjmle_simulate(people, items, factors)$data, path, compress = FALSE)
  for (whole in c(FALSE, TRUE)) {
    runs <- replicate(rounds, in_new_process(fit_once, path, whole))
    cat(sprintf(
      "%d x %d integers, %s: %.2f s (reading %.2f s), the library %.2f s, ratio %.2f\n",
      people, items, if (whole) "defaults" else "no diagnostics or report", median(runs[1, ]), median(runs[3, ]),
      median(runs[2, ]), median(runs[1, ] / runs[2, ])
    ))
    cat(sprintf("  peak memory rises %.0f MB; doubles alone would be %.0f MB\n", max(runs[4, ]), people * items / 2^17))
  }
}

loading <- function() {
  runs <- replicate(rounds, in_new_process(function() {
    start <- now()
    library(cjmle)
    loaded <- now()
    cjmle::cjmle_info()
    c(loaded - start, now() - loaded)
  }))
  cat(sprintf("library(cjmle): %.3f s; the first call: %.3f s\n", median(runs[1, ]), median(runs[2, ])))
}

loop <- function() {
  responses <- cjmle::cjmle_simulate(200, 8, 1)$data
  start <- now()
  used <- replicate(10, {
    for (done in seq_len(fits / 10)) suppressWarnings(cjmle::cjmle(responses, 1))
    round(megabytes("VmRSS"))
  })
  each <- 1000 * (now() - start) / fits
  cat(sprintf("%d fits of 200 x 8, %.1f ms each; MB after each tenth:", fits, each), used, "\n")
}

# Ctrl-C at moments all through a large fit. One that comes too late is caught in the sleep.
interrupt <- function() {
  responses <- cjmle::cjmle_simulate(people, items, factors)$data
  whole <- system.time(cjmle::cjmle(responses, factors))[["elapsed"]]
  waits <- vapply(seq(0.02, 0.9, length.out = 10) * whole, function(delay) {
    system(sprintf("(sleep %.3f; kill -INT %d)", delay, Sys.getpid()), wait = FALSE)
    start <- now()
    tryCatch(c(cjmle::cjmle(responses, factors), Sys.sleep(whole)), interrupt = identity)
    now() - start - delay
  }, 0)
  cat(sprintf("Ctrl-C at %d moments of the large fit: the longest wait is %.2f s\n", length(waits), max(waits)))
}

parts <- list(speed = speed, load = loading, loop = loop, interrupt = interrupt)
given <- commandArgs(TRUE)
if (!all(given %in% names(parts))) {
  stop("Usage: Rscript bench/bindings/r.R [speed] [load] [loop] [interrupt]")
}
for (part in if (length(given) > 0) parts[given] else parts) part()
