# Calls to the C library, and what it reports as R's conditions.

error_kinds <- c("input", "io", "memory", "internal", "cancelled", "forked")

# `arguments` are as the user gave them. `call` is what conditions show.
run <- function(verb, arguments = list(), progress = FALSE, call = sys.call(sys.parent())) {
  force(call)
  if (!isTRUE(progress) && !isFALSE(progress) && !is.function(progress)) {
    refuse("progress= takes TRUE, FALSE or a function.", call)
  }
  result <- call_library(verb, as_arguments(arguments, call), progress)
  if (is.character(result)) {
    fail(result, call)
  }
  pass_on(result, call)
  result
}

call_library <- function(verb, values, progress) {
  force(values)
  if (isTRUE(progress)) {
    line <- progress_line()
    on.exit(line$clear())
    progress <- line$show
  }
  .Call(c_run, verb, values, if (is.function(progress)) progress) # nolint: object_usage_linter.
}

condition <- function(classes, message, call, ...) {
  structure(list(message = message, call = call, ...), class = c(classes, "condition"))
}

refuse <- function(message, call = sys.call(sys.parent()), kind = "input") {
  stop(condition(c(paste0("cjmle_", kind, "_error"), "cjmle_error", "error"), message, call))
}

fail <- function(failure, call) {
  kind <- error_kinds[attr(failure, "code")]
  if (identical(kind, "forked")) {
    failure <- paste(
      "cjmle cannot run in a process that was forked, as by mclapply, after its parent had used cjmle.",
      "Use a PSOCK cluster: parallel::parLapply(parallel::makePSOCKcluster(2), ...)."
    )
  }
  refuse(as.vector(failure), call, kind)
}

pass_on <- function(result, call) {
  for (note in result$notes) {
    message(condition(c("cjmle_note", "message"), paste0(note, "\n"), call))
  }
  found <- result$warnings
  for (at in seq_along(found$code)) {
    code <- found$code[at]
    text <- paste(stats::na.omit(c(found$message[at], found$advice[at])), collapse = " ")
    classes <- c(paste0("cjmle_", chartr("-", "_", code)), "cjmle_warning", "warning")
    warning(condition(classes, trimws(text), call, code = code))
  }
}

# One line that updates in place. A call that ends within a second shows none.
progress_line <- function() {
  started <- proc.time()[["elapsed"]]
  width <- 0
  draw <- function(text) {
    cat("\r", formatC(text, width = -width), "\r", sep = "", file = stderr())
    width <<- nchar(text)
  }
  list(
    show = function(progress) {
      seconds <- proc.time()[["elapsed"]] - started
      if (seconds >= 1) draw(sprintf("%s, %.0f s so far", progress$text, seconds))
    },
    clear = function() if (width > 0) draw("")
  )
}
