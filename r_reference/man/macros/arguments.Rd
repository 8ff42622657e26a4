% Descriptions of arguments that several pages share. A macro must stay on one line.
\newcommand{\timeArgument}{Ages at failure or censoring, or a \code{Surv} object of type right or counting.}
\newcommand{\eventArgument}{1 or \code{TRUE} for a failure, 0 or \code{FALSE} for a unit still running. By default every unit failed.}
\newcommand{\sampleArguments}{\code{entry}, \code{weights}, \code{resolution} and \code{rounding}; see \link{wearoutref-package}.}
\newcommand{\resamplesArgument}{The size of a simulation. Call \code{set.seed} to repeat one.}
\newcommand{\levelArgument}{The confidence level of bands and intervals.}
