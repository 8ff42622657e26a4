\name{trend_test}
\alias{trend_test}
\alias{mean_cumulative}
\alias{repair_gaps}
\title{Repair Logs}
\description{
\code{trend_test} asks whether repaired systems fail ever more often, or ever less. Its score is
Laplace's, but each system may have its own rate, and repairs need not be a Poisson process.
\code{mean_cumulative} is Nelson's mean number of repairs by each age. \code{repair_gaps} turns the
log into lifetimes.
}
\usage{
trend_test(unit, age, event = NULL, alternative = "two.sided")

mean_cumulative(unit, age, event = NULL, confidence_level = 0.95)

repair_gaps(unit, age, event = NULL)
}
\arguments{
  \item{unit}{The system that each row belongs to.}
  \item{age}{Its age, counted from new.}
  \item{event}{1 for a repair, 0 for the end of a record. By default every row is a repair.}
  \item{alternative}{\code{"increasing"}, \code{"decreasing"} or \code{"two.sided"}.}
  \item{confidence_level}{\levelArgument}
}
\value{
An \code{htest} that also holds \code{laplace_z} and, with several repaired systems, \code{robust_z}; a data frame of \code{ages} and
\code{repairs}, with pointwise limits; and a data frame of \code{time} and \code{event}.
}
\examples{
data(reliability, package = "survival")
with(valveSeat, trend_test(id, time, status))
tail(with(valveSeat, mean_cumulative(id, time, status)))
head(with(valveSeat, repair_gaps(id, time, status)))
}
\keyword{htest}
