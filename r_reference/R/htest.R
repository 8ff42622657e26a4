# The tail that an alternative asks for. `names` holds what the test calls its two tails.
pick_tail <- function(tails, alternative, names) {
  if (alternative %in% c("two.sided", "two-sided")) {
    side <- if (exceeds(tails[1], tails[2])) 2 else 1
    return(list(side = side, p = min(1, 2 * tails[[side]]), alternative = "two.sided"))
  }
  side <- match(alternative, c("class", "dual", names))
  if (is.na(side)) stop("alternative must be one of ", toString(c(names, "two.sided")))
  side <- 2 - side %% 2
  list(side = side, p = tails[[side]], alternative = names[[side]])
}

new_htest <- function(title, name, statistic, z, tail, tails, method, censoring, n, data_name,
                      ...) {
  route <- if (censoring == "none") "complete data" else censoring
  structure(
    list(
      statistic = setNames(statistic, name), parameter = c(n = n), p.value = tail$p,
      alternative = tail$alternative, method = sprintf("%s (%s, %s)", title, method, route),
      data.name = data_name, z = z, p_method = method, censoring = censoring,
      side = tail$side, n_resamples = attr(tails, "n_resamples"), ...
    ),
    class = "htest"
  )
}
