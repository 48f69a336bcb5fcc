cjmle_load <- function(fitted, ...) {
  new_model(run("describe", list(fitted = fitted, ...)))
}

cjmle_save <- function(fit, path) {
  check_fit(fit, sys.call(), "cjmle_model")
  run("write", list(path = path, content = fit$model))
  invisible(path)
}

cjmle_report <- function(fit, path = tempfile("report", fileext = ".html"), open = interactive() && missing(path)) {
  check_fit(fit, sys.call())
  if (is.null(fit[["report"]])) {
    refuse("This fit has no report, since it was made with report = FALSE.")
  }
  run("write", list(path = path, content = fit$report))
  if (open) {
    utils::browseURL(normalizePath(path))
  }
  invisible(path)
}

cjmle_read <- function(data, ..., progress = interactive()) {
  result <- run("read", list(data = data, ...), progress)
  as_responses(result, if (is.null(result$read$id_column)) row_names(data) else result$person_ids)
}
