\name{hazard_stretches}
\alias{hazard_stretches}
\alias{monotone_hazard_test}
\alias{hazard_turn}
\title{Where the Hazard Rises and Falls}
\description{
Duembgen and Walther's multiscale method on the spacings. \code{hazard_stretches} finds stretches of
age in which the hazard rises, or falls, somewhere; they hold all at once.
\code{monotone_hazard_test} asks whether the data contradict a hazard that never falls, or never
rises. \code{hazard_turn} gives the stretches and the turning age of a shape that is taken as shown.
Intervals are searched only if they do not overlap, and no failure is exact.
}
\usage{
hazard_stretches(time, event = NULL, level = 0.05, critical_value = NULL,
                 n_resamples = 9999, claims = c("rise", "fall"), ...)

hazard_turn(time, event = NULL, shape = c("bathtub", "upside-down-bathtub"),
            critical_value = NULL, n_resamples = 9999, locate = TRUE, ...)

monotone_hazard_test(time, event = NULL, null = c("ifr", "dfr"),
                     n_resamples = 9999, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{level}{The chance of any false stretch, half of it for each direction.}
  \item{critical_value}{A value to list the stretches at, in place of the simulated one.}
  \item{null}{\code{"ifr"}: the hazard never falls. \code{"dfr"}: it never rises.}
  \item{claims}{The directions to search.}
  \item{shape}{The turn to look for.}
  \item{locate}{Whether to fit the \code{\link{hazard}} and find the turning age, which is slow.}
  \item{n_resamples}{\resamplesArgument{} With a \code{critical_value}, 0 skips the p-values.}
  \item{...}{\sampleArguments The test also takes \code{critical_value}.}
}
\value{
\code{hazard_stretches} gives the simulated \code{critical_value} and its standard error, and for each
of \code{rise} and \code{fall} the \code{statistic}, its one-sided \code{p.value} and a matrix of
\code{stretches}. The test is an \code{htest} that also holds the stretches that contradict its null
at the 5\% level. \code{hazard_turn} gives the matrices \code{rises} and \code{falls}, in which a side of
the best split stands in where the windows show nothing, and the \code{turning_age}.
}
\examples{
set.seed(1)
bathtub <- c(rexp(15, 100), rweibull(85, 3))
hazard_stretches(bathtub, n_resamples = 199)$fall$stretches
monotone_hazard_test(bathtub, n_resamples = 199)
hazard_turn(bathtub, n_resamples = 199, locate = FALSE)
}
\keyword{htest}
