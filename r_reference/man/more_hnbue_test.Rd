\name{more_hnbue_test}
\alias{more_hnbue_test}
\title{Does One Sample Age More Than Another?}
\description{
Compares Hassan's measure of HNBUE ageing between two samples, overall or at an age. For the
overall measure, censored samples are first brought to one scale.
}
\usage{
more_hnbue_test(x, y, event_x = NULL, event_y = NULL, age = NULL,
                variant = c("scaled", "published"), alternative = "more-hnbue",
                method = c("auto", "simulation", "asymptotic"), n_resamples = 9999,
                weights_x = NULL, weights_y = NULL, resolution = NULL,
                rounding = NULL)
}
\arguments{
  \item{x, y}{Ages at failure or censoring, or right-censored \code{Surv} objects.}
  \item{event_x, event_y}{\eventArgument}
  \item{age}{The age at which to compare. By default the comparison is overall.}
  \item{variant}{\code{"scaled"} is free of the unit of time. \code{"published"} is the statistic as
    printed, which compares means and needs complete data.}
  \item{alternative}{\code{"more-hnbue"}, \code{"less-hnbue"} or \code{"two.sided"}.}
  \item{method}{\code{"simulation"} permutes the units, and is the default of the scaled variant.}
  \item{n_resamples}{\resamplesArgument}
  \item{weights_x, weights_y}{The whole number of units in each row.}
  \item{resolution, rounding}{See \link{wearoutref-package}.}
}
\value{
An \code{htest} of the first sample's measure minus the second's.
}
\examples{
set.seed(1)
more_hnbue_test(rweibull(30, 3), rexp(30), n_resamples = 199)
}
\keyword{htest}
