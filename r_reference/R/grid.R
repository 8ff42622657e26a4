# Times that were rounded to a grid.

# The largest step of which every age is a whole multiple, by Euclid's algorithm; 0 if none.
grid_step <- function(ages) {
  tiny <- 1e-9 * max(ages)
  divisor <- function(a, b) if (b <= tiny) a else divisor(b, abs(a - b * round(a / b)))
  step <- Reduce(divisor, unique(ages))
  if (step > 1e3 * tiny) step else 0
}

is_rounded <- function(resolution) !is.null(resolution) && resolution > 0

on_grid <- function(ages, step) abs(ages / step - round(ages / step)) < 1e-6

failures_on_grid <- function(rows, step) all(on_grid(rows$lower[has_failed(rows)], step))

# A reading says which way times were rounded, and whether those of running units were ("all-") or
# only those of failures. These are the readings that `rounding` leaves open, the likeliest first.
open_readings <- function(sample, step, rounding) {
  if (isTRUE(grepl("-", rounding))) return(rounding)
  at <- function(age) sum(sample$failed & is_tied(sample$time, age))
  if (is.null(rounding)) {
    half_cell <- sqrt(2) * at(0) / length(sample$time) < at(step) / sum(sample$time > step / 2)
    rounding <- c("down", "nearest")
    if (isTRUE(half_cell)) rounding <- rev(rounding)
    low <- starts_low(sample, step, at(step), at(2 * step))
    if (at(0) == 0) rounding <- c("up", if (low) "down")
  }
  running <- sample$time[!sample$failed]
  readings <- paste0("failures-", rounding)
  if (length(running) == 0 || !all(on_grid(sample$time, step))) return(readings)
  rate <- function(reading) rough_rate(read_grid(as_rows(sample), step, reading))
  all_rounded <- paste0("all-", rounding)
  # If all running units share one age, rounding them too may change nothing, or only lose data.
  gain <- vapply(all_rounded, rate, 0) - vapply(readings, rate, 0)
  c(readings, all_rounded[length(unique(running)) > 1 | gain > 0 | (gain < 0 & rounding != "up")])
}

# Whether so few fail in the first two steps that rounding down would have given hardly any zeros.
starts_low <- function(sample, step, first, second) {
  rate <- sum(sample$failed) / sum(sample$time - sample$entry)
  first < length(sample$time) * pexp(step, rate) / 2 && first^3 <= 6 * second^2
}

# run(...) for each open reading of the data.
over_readings <- function(run, time, event, entry = NULL, weights = NULL, resolution = NULL,
                          rounding = NULL, ...) {
  if (!is_rounded(resolution)) return(list(run(entry = entry, weights = weights, ...)))
  readings <- open_readings(make_sample(time, event, entry, weights), resolution, rounding)
  lapply(readings, function(reading) {
    run(entry = entry, weights = weights, resolution = resolution, rounding = reading, ...)
  })
}

# Each test in the reading where its evidence is weakest.
weakest_tests <- function(by_reading) {
  weakest <- function(...) {
    tests <- list(...)
    test <- tests[[which.max(vapply(tests, function(one) one$p.value, 0))]]
    leanings <- unlist(lapply(tests, function(one) one$side))
    if (length(unique(leanings)) > 1) test$p.value <- 1
    test
  }
  do.call(Map, c(weakest, by_reading))
}

# The mean of an exponential of rate y that is cut to (0, 1).
mean_position <- function(y) if (y < 1e-5) 1 / 2 - y / 12 else 1 / y - 1 / expm1(y)

# The hazard gathered over a cell, at which the survivors would have had `deaths` companions.
cell_hazard <- function(deaths, companions) {
  if (deaths == 0) return(0)
  if (companions(30) <= deaths) return(30)
  uniroot(function(y) companions(y) - deaths, c(1e-12, 30), tol = 1e-16)$root
}

# Which cell each row was recorded in, and that cell's ends. Entries move up to the first cell in
# which a failure could have been recorded.
place_in_cells <- function(rows, step, reading) {
  below <- c(up = 1, nearest = 0.5, down = 0)[[sub(".*-", "", reading)]]
  # A failure at 0 cannot have been rounded up: it belongs to the first cell.
  steps <- ifelse(below == 1 & rows$upper == 0, 1, rows$lower / step)
  recorded <- on_grid(rows$lower, step) | has_failed(rows)
  rows$cell <- ifelse(recorded, round(steps), ceiling(steps + below) - 1)
  if (!failures_on_grid(rows, step)) rows$cell <- steps
  rows$from <- pmax(rows$cell - below, 0) * step
  rows$to <- (rows$cell - below + 1) * step
  if (!failures_on_grid(rows, step)) return(rows)
  first_cell <- floor(rows$entry / step + 1e-6) + 1
  rows$entry <- ifelse(rows$entry > 0, pmax(rows$entry, (first_cell - below) * step), 0)
  rows
}

# Rounded times as intervals. Where units leave during a cell its failures lie early in it, and
# their interval is shortened to match.
read_grid <- function(rows, step, reading) {
  rows <- recorded <- place_in_cells(rows, step, reading)
  all_rounded <- startsWith(reading, "all-")
  running <- rows$lower[!has_failed(rows)]
  if (all_rounded && !all(on_grid(running, step))) stop("some running units are not on the grid")
  if (!failures_on_grid(rows, step)) return(own_intervals(rows))
  for (cell in unique(rows$cell[rows$to > 0])) {
    own <- recorded$cell == cell
    dead <- own & has_failed(recorded)
    leaving <- own & !dead & all_rounded
    from <- rows$from[own][1]
    to <- rows$to[own][1]
    seen <- watched_shares(recorded[!dead & !leaving, ], from, to)
    leavers <- sum(rows$count[leaving])
    deaths <- sum(rows$count[dead])
    y <- cell_hazard(deaths, function(y) {
      sum(seen$count * expm1(y * seen$share)) + leavers * (y / -expm1(-y) - 1)
    })
    rows$lower[leaving] <- from + mean_position(y) * (to - from)
    if (deaths == 0) next
    places <- seen$share * vapply(y * seen$share, mean_position, 0)
    place <- (sum(seen$count * expm1(y * seen$share) * places) +
                leavers * (1 - 2 * mean_position(y))) / deaths
    early <- leavers > 0 || any(seen$share < 1)
    kept <- if (early) crossing(function(q) place - q * mean_position(y * q), 0, 1, 2) else 1
    rows$lower[dead] <- pmax(from, rows$entry[dead])
    rows$upper[dead] <- rows$lower[dead] + kept * (to - rows$lower[dead])
  }
  rows$lower <- pmax(rows$lower, rows$entry)
  cut_last_cell(rows, all_rounded)
}

# Rounded running units are taken to leave evenly over their cells. This is how far z could be out
# for that, judged by how the rate of leaving bends from cell to cell.
leaving_doubt <- function(rows, step, reading) {
  if (!startsWith(reading, "all-") || !failures_on_grid(rows, step)) return(1)
  rows <- place_in_cells(rows, step, reading)
  below <- c(up = 1, nearest = 0.5, down = 0)[[sub(".*-", "", reading)]]
  staying <- 1
  cells <- NULL
  for (cell in setdiff(floor(below):max(rows$cell), max(rows$cell))) {
    to <- (cell - below + 1) * step
    width <- min(to, step)
    own <- rows$cell == cell
    deaths <- count_failures(rows[own, ])
    present <- sum(rows$count[rows$cell >= cell & exceeds(to, rows$entry)])
    q <- if (present > 0) (sum(rows$count[own]) - deaths) / (present - deaths / 2) else 0
    cells <- rbind(cells, data.frame(deaths, width, staying, g = staying * q / width))
    staying <- staying * (1 - q)
  }
  if (is.null(cells)) return(1)
  bend <- diff(c(cells$g[1], cells$g, cells$g[nrow(cells)]), differences = 2)
  error <- pmin(abs(bend) * cells$width / (4 * cells$staying), 1 / 2, na.rm = TRUE)
  2 * sqrt(sum(cells$deaths * error^2))
}

# Failures that are not multiples of the step share no cells: each has just its own interval.
own_intervals <- function(rows) {
  dead <- has_failed(rows)
  rows$lower[dead] <- pmax(rows$from, rows$entry)[dead]
  rows$upper[dead] <- rows$to[dead]
  rows
}

# The units that outlived their stay in a cell, and the share of it for which each was watched.
watched_shares <- function(rows, from, to) {
  last_seen <- ifelse(has_failed(rows), rows$from, rows$lower)
  share <- ifelse(exceeds(to, last_seen), (last_seen - from) / (to - from), 1)
  data.frame(share, count = rows$count)[exceeds(last_seen, from) & exceeds(to, rows$entry), ]
}

# If nobody is known to have been watched through any of the last cell, the data stop at its start.
cut_last_cell <- function(rows, all_rounded) {
  last <- rows$cell == max(rows$cell)
  start <- rows$from[last][1]
  running <- last & !has_failed(rows)
  unwatched <- any(has_failed(rows)[last]) && !any(exceeds(rows$lower[running], start))
  left <- sum(rows$count[!last & has_failed(rows)])
  if (start > 0 && any(running) && (all_rounded || unwatched) && left >= 2) {
    rows$lower[last] <- pmax(start, rows$entry[last])
    rows$upper[last] <- Inf
  }
  rows
}

# For methods that need exact times: a cell's failures go to the midpoint quantiles of their law.
spread_failures <- function(sample, step, rounding) {
  reading <- open_readings(sample, step, rounding)[1]
  rows <- read_grid(as_rows(sample), step, reading)
  shared <- failures_on_grid(as_rows(sample), step)
  time <- rows$lower
  for (dead in split(which(has_failed(rows)), paste(rows$cell, rows$entry)[has_failed(rows)])) {
    from <- rows$from[dead[1]]
    to <- rows$to[dead[1]]
    own <- has_failed(rows) & rows$cell == rows$cell[dead[1]]
    seen <- watched_shares(rows[!own, ], from, to)
    y <- cell_hazard(sum(own), function(y) sum(seen$count * expm1(y * seen$share)))
    if (nrow(seen) == 0 || !shared) {
      y <- (to - from) * rough_rate(rows)
      seen <- data.frame(share = 1, count = 1)
    }
    mass <- function(s) sum(seen$count * exp(y * seen$share) * -expm1(-y * pmin(s, seen$share)))
    start <- (rows$lower[dead[1]] - from) / (to - from)
    targets <- mass(start) + (mass(1) - mass(start)) * (seq_along(dead) - 0.5) / length(dead)
    quantile_at <- function(target) uniroot(function(s) mass(s) - target, 0:1, tol = 1e-15)$root
    time[dead] <- from + (to - from) * vapply(targets, quantile_at, 0)
  }
  make_sample(time, has_failed(rows), rows$entry)
}
