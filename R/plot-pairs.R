# The barcode and diagram plots, for any table of paired bars from with_shared().

plot_pairs <- function(x, type, dimension, n, names) {
  sign <- pairs_sign(x)
  x <- in_times(in_degrees(as.data.frame(x), dimension), sign)
  shown <- longest_rows(x, n %||% if (type == "barcode") 20 else 1000)
  rows <- shown$rows
  if (nrow(rows) == 0) {
    return(empty_plot("No bars"))
  }
  rows$end_time <- plot_end_time(rows$dimension, rows[c(
    "domain_birth", "domain_death", "codomain_birth", "codomain_death"
  )])
  draw <- if (type == "barcode") plot_barcode else plot_diagram
  colours <- side_colours(names)
  if (is.factor(rows[["set"]])) {
    colours <- c(set_colours(levels(rows$set)), rlang::set_names("grey40", names[[2]]))
  }
  draw(rows, names, sign) +
    time_axis(sign) +
    ggplot2::scale_colour_manual(
      NULL, values = colours, breaks = names(colours), guide = nth_legend(1)
    ) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = "free") +
    ggplot2::labs(caption = shown$caption)
}

pairs_sign <- function(x) {
  shown_sign(stack_columns(lapply(c("domain", "codomain"), side_bars, x = x)))
}

# One row for each bar, with its `side`, and the columns `keep` of its pair.
bars_by_side <- function(rows, names, keep) {
  bars <- lapply(names(names), function(side) {
    bars <- cbind(
      rows[c("dimension", "status", "faint", "panel", "end_time", keep)],
      list2DF(side_bars(rows, side)),
      side = factor(names[[side]], names),
      colour = if (side == "domain" && is.factor(rows[["set"]])) {
        paste(rows$set)
      } else {
        names[[side]]
      }
    )
    bars[!is.na(bars$bar), , drop = FALSE]
  })
  bars <- do.call(rbind, bars)
  row.names(bars) <- NULL
  bars
}

plot_barcode <- function(rows, names, sign) {
  groups <- append(status_names(names), "matched, but mostly not shared", 1)
  rows$group <- c(1, 3, 4)[factor(rows$status, statuses)] + rows$faint
  rows <- rows[order(rows$dimension, rows$group), ]
  rows$panel <- degree_panels(rows$dimension)
  matched <- rows$status == "matched"
  first <- !duplicated(rows[c("dimension", "group")])
  # Each group starts with room for its heading, in step with the panel's rows.
  count <- stats::ave(rows$end_time, rows$dimension, FUN = length)
  room <- pmax(0.6, count / 16)
  step <- ifelse(matched, 1, 0.8) + first * room
  # Panels lie far apart, so that each takes only its own labels from the one axis.
  offset <- 4 * sum(step) * rows$dimension
  rows$y <- -stats::ave(step, rows$dimension, FUN = cumsum) - offset
  numbers <- gsub("NA, |, NA", "", paste(rows$domain_bar, rows$codomain_bar, sep = ", "))
  numbered <- count <= 40
  headings <- data.frame(
    panel = rows$panel, y = rows$y + 0.2 + room / 2,
    label = groups[rows$group]
  )[first, ]

  floors <- headings[!duplicated(headings$panel), ]
  floors$y <- floors$y - min(6, max(count))

  bars <- bars_by_side(rows, names, "y")
  bars$y <- bars$y +
    0.2 * (bars$status == "matched") * ifelse(bars$side == names[[1]], 1, -1)
  bars$end <- pmin(bars$death, bars$end_time)
  overlaps <- rows[matched & rows$image_birth < rows$image_death, ]
  width <- min(1.2, 10 / max(count))
  ggplot2::ggplot(bars, ggplot2::aes(
    x = .data$birth, xend = .data$end, y = .data$y, yend = .data$y,
    colour = .data$colour
  )) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$image_birth, xmax = pmin(.data$image_death, .data$end_time),
        ymin = .data$y - 0.2, ymax = .data$y + 0.2, fill = "shared"
      ),
      data = overlaps, inherit.aes = FALSE
    ) +
    ggplot2::geom_segment(data = bars[bars$death < Inf, ], linewidth = width) +
    ggplot2::geom_segment(
      data = bars[bars$death == Inf, ], linewidth = width,
      arrow = infinity_arrow(),
      show.legend = if (all(bars$death == Inf)) NA else FALSE
    ) +
    ggplot2::geom_text(
      ggplot2::aes(y = .data$y, label = .data$label),
      data = headings, x = -Inf, hjust = -0.05, size = 2.4, colour = "grey30",
      inherit.aes = FALSE
    ) +
    # A panel with few rows keeps room for more, so that its bars stay thin.
    ggplot2::geom_blank(ggplot2::aes(y = .data$y), floors, inherit.aes = FALSE) +
    ggplot2::scale_fill_manual(NULL, values = "grey70", guide = nth_legend(2)) +
    ggplot2::scale_y_continuous(
      if (any(numbered)) paste0("bar (", toString(names), ")"),
      breaks = rows$y[numbered], labels = numbers[numbered],
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(x = "scale") +
    plot_theme() +
    ggplot2::theme(
      panel.grid.major.y = ggplot2::element_blank(), legend.box = "horizontal",
      axis.text.y = ggplot2::element_text(size = ggplot2::rel(0.75))
    )
}

plot_diagram <- function(rows, names, sign) {
  births <- c(rows$domain_birth, rows$codomain_birth)
  zero <- unique(births[rep(rows$dimension == 0, 2) & !is.na(births)])
  flat <- rows$dimension == 0 & length(zero) == 1
  rows$panel <- degree_panels(rows$dimension)
  axes <- paste("death in the", rev(names))
  if (!all(flat)) {
    axes <- paste0(c("birth", "death"), if (any(flat)) paste0("\n(degree 0: ", axes, ")"))
  }
  cap <- function(x, end_time = rows$end_time) pmin(x, end_time)
  rows$x <- ifelse(is.na(rows$codomain_bar), zero[1], cap(rows$codomain_death))
  rows$y <- ifelse(is.na(rows$domain_bar), zero[1], cap(rows$domain_death))
  rows$flat <- flat
  bars <- bars_by_side(rows, names, c("x", "y", "flat"))
  bars$x <- ifelse(bars$flat, bars$x, bars$birth)
  bars$y <- ifelse(bars$flat, bars$y, cap(bars$death, bars$end_time))
  partners <- c("matched", "mostly not shared", "unmatched")
  bars$partner <- factor(
    partners[ifelse(bars$status == "matched", 1 + bars$faint, 3)], partners
  )
  infinite <- unique(bars[bars$death == Inf, c("panel", "end_time")])
  ggplot2::ggplot(bars, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_abline(colour = "grey70") +
    ggplot2::geom_blank(ggplot2::aes(.data$birth, .data$birth)) +
    ggplot2::geom_blank(ggplot2::aes(.data$y, .data$y)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$end_time),
      data = infinite, linetype = "dashed", colour = "grey60"
    ) +
    ggplot2::geom_text(
      ggplot2::aes(y = .data$end_time),
      data = infinite, x = -Inf, label = format(sign * Inf), hjust = -0.1, vjust = 1.4,
      size = 2.4, colour = "grey30", inherit.aes = FALSE
    ) +
    ggplot2::geom_segment(
      ggplot2::aes(
        .data$domain_birth, pmin(.data$domain_death, .data$end_time),
        xend = .data$codomain_birth,
        yend = pmin(.data$codomain_death, .data$end_time),
        linetype = ifelse(.data$faint, "dotted", "solid")
      ),
      data = rows[rows$status == "matched" & !flat, ], colour = "grey45"
    ) +
    # The codomain's marks are larger and lie below, so equal bars show both.
    lapply(2:1, function(k) {
      ggplot2::geom_point(
        ggplot2::aes(colour = .data$colour, shape = .data$partner),
        data = bars[bars$side == names[[k]], ], size = c(0.9, 1.8)[k]
      )
    }) +
    ggplot2::scale_linetype_identity() +
    ggplot2::scale_shape_manual(
      NULL, values = rlang::set_names(c(16, 1, 4), partners), guide = nth_legend(2)
    ) +
    time_axis(sign, ggplot2::scale_y_continuous) +
    ggplot2::labs(x = axes[1], y = axes[2]) +
    plot_theme()
}
