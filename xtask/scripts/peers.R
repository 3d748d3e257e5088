# Times R's survival package on one workload, whose table is in the working folder, and prints JSON.
library(survival)
workload <- commandArgs(TRUE)[1]
units <- read.csv(paste0(workload, ".csv"))
with_errors <- function(model, names) c(coef(model)[names], sqrt(diag(vcov(model)))[names])

solve <- switch(workload,
  lognormal = function() {
    model <- survreg(Surv(time, event) ~ 1, units, dist = "lognormal")
    c(coef(model), model$scale)
  },
  intervals = {
    units$lower[units$lower == 0] <- NA
    units$upper[is.infinite(units$upper)] <- NA
    seen <- Surv(units$lower, units$upper, type = "interval2")
    function() {
      model <- survreg(seen ~ 1)
      c(1 / model$scale, exp(coef(model)))
    }
  },
  regression = function() with_errors(survreg(Surv(time, event) ~ z1 + z2, units), c("z1", "z2")),
  cox = function() with_errors(coxph(Surv(time, event) ~ ., units), paste0("z", 1:5))
)

answer <- solve()
seconds <- replicate(7, {
  start <- Sys.time()
  solve()
  as.numeric(Sys.time() - start, units = "secs")
})
cat(sprintf('{"seconds": %g, "answer": [%s]}\n', median(seconds), toString(sprintf("%.17g", answer))))
