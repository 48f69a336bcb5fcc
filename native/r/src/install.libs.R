install <- function(files, folder) {
  target <- file.path(R_PACKAGE_DIR, folder) # nolint: object_usage_linter.
  dir.create(target, recursive = TRUE, showWarnings = FALSE)
  stopifnot(length(files) > 0, file.copy(files, target, overwrite = TRUE))
}

install(Sys.glob(c(paste0("*", SHLIB_EXT), "symbols.rds")), paste0("libs", R_ARCH))
install(Sys.glob("library/lib/*"), "lib")
