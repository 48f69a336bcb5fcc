blue <- "#2166AC"
orange <- "#D6604D"
scale_points <- seq(-4, 4, by = 0.05)

plot.cjmle_model <- function(x, type = c("loadings", "curves", "information", "scores", "dif"), items = NULL, ...) {
  type <- if (missing(type) && !is.null(x[["dif"]])) "dif" else match.arg(type)
  rows <- item_rows(x, items, sys.call())
  rows <- rows[!is.na(x$loadings[rows, 1])]
  if (type %in% c("scores", "dif") && is.null(x[[type]])) {
    refuse(sprintf("type = \"%s\" needs a fit that %s() made.", type, if (type == "dif") "cjmle_dif" else "cjmle"))
  }
  switch(type,
    loadings = plot_loadings(x, rows, ...),
    curves = plot_curves(x, if (is.null(items)) utils::head(rows, 12) else rows, ...),
    information = plot_information(x, rows, ...),
    scores = plot_scores(x$scores, ...),
    dif = plot_dif(x$dif[x$dif$item %in% x$items$item[rows], ], ...)
  )
  invisible(x)
}

plot.cjmle_selection <- function(x, ...) {
  tried <- x$candidates
  low <- tried$error - tried$spread
  high <- tried$error + tried$spread
  draw(graphics::plot, list(...), tried$factors, tried$error,
    type = "b", pch = 19, col = blue, ylim = range(low, high), xaxt = "n", xlab = "Factors", ylab = "Held-out error"
  )
  graphics::axis(1, tried$factors)
  graphics::segments(tried$factors, low, y1 = high, col = blue)
  graphics::points(x$best, tried$error[tried$factors == x$best], cex = 2.5, lwd = 2, col = orange)
  invisible(x)
}

# Calls a plotting function, where the user's arguments replace ours.
draw <- function(how, given, ...) {
  ours <- list(...)
  do.call(how, c(ours[!names(ours) %in% setdiff(names(given), "")], given))
}

main_factors <- function(loadings) max.col(abs(loadings), ties.method = "first")

# Points along one factor, with the others at their means.
points_along <- function(model, factor) {
  mean <- model$summary[["population"]]$mean
  at <- matrix(if (is.null(mean)) 0 else mean, length(scale_points), ncol(model$loadings), byrow = TRUE)
  at[, factor] <- at[, factor] + scale_points
  at
}

# The size at which so many lines of text fill the plot's height.
text_size <- function(lines) min(1, (graphics::par("fin")[2] - 1.2) / (lines * graphics::par("csi")) * 1.15)

plot_loadings <- function(model, rows, ...) {
  loadings <- unclass(model$standardized_loadings)[rows, , drop = FALSE]
  main <- main_factors(loadings)
  loadings <- loadings[order(-main, abs(loadings[cbind(seq_along(main), main)])), , drop = FALSE]
  size <- text_size(nrow(loadings))
  is_named <- size >= 0.4
  widest <- if (is_named) max(graphics::strwidth(rownames(loadings), "inches", cex = size)) else 0.3
  before <- graphics::par(mai = c(0.6, min(widest + 0.3, graphics::par("fin")[1] / 2), 0.6, 0.3))
  on.exit(graphics::par(before))
  if (ncol(loadings) == 1) {
    draw_bars(loadings, ...)
  } else {
    draw_cells(loadings, if (is_named && ncol(loadings) <= 15) 0.9 * size, ...)
  }
  graphics::box()
  if (is_named) {
    left <- graphics::par("usr")[1]
    graphics::text(left, seq_len(nrow(loadings)), rownames(loadings), pos = 2, cex = size, xpd = TRUE)
  } else {
    graphics::mtext(sprintf("%d items", nrow(loadings)), 2, 0.8)
  }
}

draw_bars <- function(loadings, ...) {
  places <- seq_along(loadings)
  draw(graphics::plot, list(...), NA,
    xlim = range(0, 1, loadings), ylim = range(places) + c(-0.5, 0.5), yaxs = "i", yaxt = "n", xlab = "", ylab = "",
    main = "Standardised loadings"
  )
  colours <- ifelse(loadings < 0, orange, blue)
  graphics::rect(0, places - 0.4, loadings, places + 0.4, col = colours, border = colours)
}

# Without a size for them, the numbers are left out.
draw_cells <- function(loadings, size, ...) {
  draw(graphics::image, list(...), 0:ncol(loadings) + 0.5, 0:nrow(loadings) + 0.5, pmin(pmax(t(loadings), -1), 1),
    zlim = c(-1, 1), col = grDevices::colorRampPalette(c(orange, "white", blue))(101), axes = FALSE,
    xlab = "", ylab = "", main = "Standardised loadings (blue is positive)"
  )
  graphics::axis(1, seq_len(ncol(loadings)), colnames(loadings), tick = FALSE)
  if (!is.null(size)) {
    graphics::text(col(loadings), row(loadings), ifelse(abs(loadings) >= 0.2, sprintf("%.2f", loadings), ""),
      cex = size, col = ifelse(loadings > 0.7, "white", "black")
    )
  }
}

plot_curves <- function(model, rows, ...) {
  if (length(rows) > 1) {
    before <- graphics::par(c("mfrow", "cex", "mar", "mgp"))
    on.exit(graphics::par(before))
    graphics::par(mfrow = grDevices::n2mfrow(min(length(rows), 12)), mar = c(3, 3, 2, 1), mgp = c(1.8, 0.6, 0))
  }
  main <- main_factors(model$loadings[rows, , drop = FALSE])
  for (at in seq_along(rows)) {
    points <- points_along(model, main[at])
    curves <- cjmle_curves(model, points, names(rows)[at])$probabilities[[1]]
    is_binary <- ncol(curves) == 2
    colours <- if (is_binary) blue else grDevices::hcl.colors(ncol(curves) + 1)[seq_len(ncol(curves))]
    draw(graphics::matplot, list(...), points[, main[at]], if (is_binary) curves[, 2] else curves,
      type = "l", lty = 1, lwd = 2, col = colours, ylim = c(0, 1), main = names(rows)[at],
      xlab = colnames(model$loadings)[main[at]], ylab = "Probability"
    )
    if (!is_binary) {
      label_peaks(points[, main[at]], curves, colours)
    }
  }
}

label_peaks <- function(x, curves, colours) {
  peaks <- pmin(pmax(apply(curves, 2, which.max), 8), length(x) - 7)
  heights <- curves[cbind(peaks, seq_along(peaks))]
  graphics::text(x[peaks], heights, colnames(curves), pos = ifelse(heights > 0.85, 1, 3), offset = 0.3, col = colours)
}

plot_information <- function(model, rows, ...) {
  factors <- seq_len(ncol(model$loadings))
  places <- vapply(factors, function(factor) points_along(model, factor)[, factor], scale_points)
  information <- vapply(factors, function(factor) {
    arguments <- list(fitted = model, at = points_along(model, factor), items = names(rows), probabilities = FALSE)
    run("curves", arguments)$information[, factor]
  }, scale_points)
  colours <- if (length(factors) == 1) blue else grDevices::hcl.colors(length(factors), "Dark 3")
  draw(graphics::matplot, list(...), places, information,
    type = "l", lty = 1, lwd = 2, col = colours, ylim = c(0, max(information)), main = "Test information",
    xlab = "Score", ylab = "Information"
  )
  if (length(factors) > 1) {
    graphics::legend("topright", colnames(model$loadings), col = colours, lwd = 2, bty = "n")
  }
}

plot_scores <- function(scores, ...) {
  if (ncol(scores) == 1) {
    draw(graphics::hist, list(...), scores[, 1],
      breaks = 30, col = blue, border = "white", main = "Scores", xlab = colnames(scores), ylab = "People"
    )
    return()
  }
  # An even sample keeps the figure quick to draw and to read.
  people <- round(seq(1, nrow(scores), length.out = min(nrow(scores), 5000)))
  draw(graphics::pairs, list(...), scores[people, seq_len(min(ncol(scores), 6))],
    pch = 16, cex = 0.5, col = grDevices::adjustcolor(blue, 0.35), main = "Scores"
  )
}

plot_dif <- function(dif, ...) {
  dif <- dif[rev(utils::head(order(-abs(dif$effect), na.last = NA), 40)), ]
  draw(graphics::dotchart, list(...), dif$effect, dif$item,
    pch = ifelse(dif$flagged, 19, 1), color = ifelse(dif$flagged, orange, "black"), xlim = range(0, dif$effect),
    cex = min(1, 30 / nrow(dif)), main = "Item bias (filled: flagged)",
    xlab = "Score points, against the reference group"
  )
  graphics::abline(v = 0, col = "grey50")
}
