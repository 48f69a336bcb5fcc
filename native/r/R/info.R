cjmle_info <- function() {
  info <- run("info")
  info[!names(info) %in% c("warnings", "notes")]
}
