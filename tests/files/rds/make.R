# Writes the rds files in this folder, so that the tests can run without R.
library(survival)

time <- c(2, 3.5, 5, 8)
failed <- c(TRUE, FALSE, TRUE, TRUE)
site <- factor(c("Z\u00fcrich", "Bern", "Z\u00fcrich", "Bern"))
frame <- data.frame(id = 1:4, time = time, status = failed, site = site)
saveRDS(frame, "frame.rds")

tibble <- frame
class(tibble) <- c("tbl_df", "tbl", "data.frame")
tibble$time <- as.difftime(time, units = "days")
tibble$status <- factor(ifelse(failed, "dead", "alive"))
tibble$remarks <- list(1, 2:3, "a", NULL)
saveRDS(tibble, "tibble.rds", compress = "xz", version = 2)

missing <- frame[c(1:4, 1:3), ]
missing$time[5] <- NA
missing$status[6] <- NA
missing$site[7] <- NA
saveRDS(missing, "missing.rds", compress = "bzip2")

start <- as.Date("2024-02-27") + 0:3
midnight <- as.POSIXct(format(start), tz = "UTC")
saveRDS(data.frame(start, end = midnight + time * 86400, failed), "dates.rds")

saveRDS(data.frame(site, life = Surv(time, failed)), "surv-column.rds", compress = FALSE)
saveRDS(Surv(c(0, 0, 0, 4), time, failed), "surv-entry.rds")
saveRDS(time, "vector.rds", ascii = TRUE)
saveRDS(list(a = 1, b = "x"), "list.rds")
saveRDS(1:1e9, "sequence.rds")
saveRDS(data.frame(a = 1:3e7, b = 1:3e7), "sequences.rds")
saveRDS(data.frame(time = 4:1, serial = as.character(1:4)), "descending.rds")
saveRDS(cbind(time, status = failed), "matrix.rds")

saveRDS(Surv(c(2, 3, NA, 5, NA), c(2, NA, 4, 8, NA), type = "interval2"), "surv-interval2.rds")
saveRDS(data.frame(life = Surv(c(2, 3, 4, 5, 6), c(9, 9, 9, 8, 9), c(1, 0, 2, 3, NA),
                               type = "interval")), "surv-interval.rds")
saveRDS(Surv(time, failed, type = "left"), "surv-left.rds")
saveRDS(Surv(time, factor(c("none", "seal", "shaft", "seal"))), "surv-states.rds")

saveRDS(data.frame(entry = as.difftime(c(0, 0, 12, 96), units = "hours"),
                   time = as.difftime(time, units = "days"), failed), "difftime.rds")
saveRDS(data.frame(time, failed, until = as.Date("9999-12-31") + c(0, 1, Inf, NA)), "far-date.rds")
saveRDS(data.frame(time, dose = factor(c(10, 20, 10, 20))), "numeric-factor.rds")
saveRDS(data.frame(time, status = addNA(factor(c("dead", "alive", NA, "dead")))), "na-level.rds")

# As the haven package reads an SPSS file.
haven <- data.frame(time = c(time, 999))
haven$time <- structure(haven$time, na_values = 999, class = "haven_labelled_spss")
haven$status <- structure(c(1, 2, 1, 1, 1), labels = c(Dead = 1, Alive = 2), class = "haven_labelled")
saveRDS(haven, "haven.rds")

fit <- lm(time ~ site, frame)
helper <- compiler::cmpfun(function(x) x + 1)
.hidden <- frame
save(frame, fit, helper, .hidden, time, file = "one-table.RData")
spare <- frame[1:2, ]
save(frame, spare, time, file = "two-tables.RData", ascii = TRUE)
save(time, failed, file = "vectors.RData", version = 2)

# As the bit64 package keeps 2^60, 2^60 + 1 and NA: in the bits of doubles.
bits <- as.raw(c(16, rep(0, 7), 16, rep(0, 6), 1, 128, rep(0, 7)))
big <- data.frame(time = time[1:3])
big$lot <- structure(readBin(bits, "double", 3, endian = "big"), class = "integer64")
saveRDS(big, "integer64.rds")
