\name{estimates}
\alias{ttt_curve}
\alias{mean_residual_life}
\alias{exponential_fit}
\title{Curves That Show Ageing}
\description{
The scaled total time on test, with a band that holds it under a constant hazard; the mean residual
life, with Hall and Wellner's (1979) band; and the Kaplan-Meier curve, with its pointwise log-log
interval, beside the fitted exponential. For intervals the curve is Turnbull's, which has
limits only if no two failures' intervals partly overlap.
}
\usage{
ttt_curve(time, event = NULL, confidence_level = 0.95, n_resamples = 9999, ...)

mean_residual_life(time, event = NULL, confidence_level = 0.95, ...)

exponential_fit(time, event = NULL, confidence_level = 0.95, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{confidence_level}{\levelArgument}
  \item{n_resamples}{\resamplesArgument}
  \item{...}{\sampleArguments}
}
\value{
A list with \code{ages}, the band's \code{lower} and \code{upper} limits, and:
\describe{
  \item{\code{ttt_curve}}{\code{time_on_test} against \code{shares} of the failures, their largest
    \code{distance}, and the band's \code{half_width}.}
  \item{\code{mean_residual_life}}{\code{residual_life}, its \code{standard_error} at the first age,
    and whether it is \code{restricted} to the life before the \code{horizon}.}
  \item{\code{exponential_fit}}{\code{survival}, and the exponential's \code{rate}, \code{mean} and
    \code{fitted} curve.}
}
}
\examples{
lung <- with(survival::lung, survival::Surv(time, status))
ttt <- ttt_curve(lung, n_resamples = 199)
with(ttt, matplot(shares, cbind(time_on_test, lower, upper), type = "l", lty = c(1, 2, 2)))
mean_residual_life(lung)$residual_life[1]
exponential_fit(lung)$mean
}
\keyword{survival}
