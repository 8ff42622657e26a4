% Descriptions of arguments that several pages share. A macro must stay on one line.
\newcommand{\timeArgument}{Ages at failure or censoring, or a \code{Surv} object.}
\newcommand{\eventArgument}{1 or \code{TRUE} for a failure, 0 or \code{FALSE} for a unit still running. By default every unit failed.}
\newcommand{\sampleArguments}{More about the data, such as \code{entry}, \code{weights} or \code{resolution}; see \link{wearoutref-package}.}
\newcommand{\resamplesArgument}{The size of a simulation. Call \code{set.seed} to repeat one.}
\newcommand{\levelArgument}{The confidence level of bands and intervals.}
