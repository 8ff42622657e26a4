\name{hazard}
\alias{hazard}
\title{A Smooth Hazard}
\description{
An average of 16 penalised spline fits of the log hazard, weighted by their marginal likelihoods, so
that there is no bandwidth to choose.
}
\usage{
hazard(time, event = NULL, confidence_level = 0.95, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{confidence_level}{\levelArgument}
  \item{...}{\sampleArguments}
}
\value{
A list with the \code{hazard} at \code{ages}, between which it is linear; the pointwise limits
\code{lower} and \code{upper}; and the number \code{at_risk}.
}
\examples{
set.seed(1)
fit <- hazard(rweibull(40, 2))
with(fit, matplot(ages, cbind(hazard, lower, upper), type = "l", lty = c(1, 2, 2), log = "y"))
}
\keyword{survival}
