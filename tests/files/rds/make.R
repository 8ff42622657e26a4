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
saveRDS(Surv(time, time + 1, type = "interval2"), "surv-interval.rds")
saveRDS(time, "vector.rds", ascii = TRUE)
saveRDS(list(a = 1, b = "x"), "list.rds")
saveRDS(1:1e9, "sequence.rds")
