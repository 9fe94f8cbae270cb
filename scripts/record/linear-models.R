# Records what R's lm gives for the cases that api-r-style/models/rx-lin-mod.lm.test.ts checks.
# Run from the project's root: Rscript scripts/record/linear-models.R
library(jsonlite)
set.seed(2012)

n <- 240
pick <- function(labels, ...) c(labels, sample(labels, n - length(labels), replace = TRUE, ...))
holes <- function(values, count) replace(values, sample(10:n, count), NA)
d <- data.frame(
  x = round(rnorm(n), 4), z = round(runif(n, -3, 9), 3), k = sample(0:40, n, TRUE),
  a = pick(c("north", "east", "south", "west")), b = pick(c("low", "mid", "high"), prob = c(5, 3, 2)),
  c = pick(c("p", "q")), many = pick(sprintf("m%02d", 1:60)), flag = runif(n) < 0.4,
  w = round(runif(n, 0.2, 5), 2), reps = sample(1:5, n, TRUE), year = sample(1990:2020, n, TRUE)
)
d$y <- round(3 + 2 * d$x - 0.4 * d$z + nchar(d$a) * (1 + d$flag) + (d$b == "mid") * d$x + rnorm(n), 4)
d$y2 <- as.integer(round(d$k * 3 + rnorm(n, sd = 20)))
d$big <- 1e6 + d$y2
d$sum <- d$k + d$year
d$near <- round(d$x + rnorm(n, sd = 1e-3), 8)
d$one <- 0.1
d$region <- ifelse(d$a %in% c("north", "east"), "upper", "lower")
d$gappy <- ifelse(d$a == "east" & d$b == "high", "low", d$b)
d$w0 <- replace(d$w, sample(10:n, 15), 0)
d$xm <- holes(d$x, 20)
d$ym <- holes(d$y, 25)
d$am <- holes(d$a, 12)
d$wm <- holes(d$w, 9)
d$`odd name` <- round(d$z^2, 6)

# blockfit takes levels in order of first appearance.
frame <- d
for (name in names(d)) if (is.character(d[[name]])) frame[[name]] <- factor(d[[name]], unique(na.omit(d[[name]])))
F <- function(x, low = min(floor(x)), high = max(floor(x))) factor(floor(x), low:high)
N <- as.integer

record <- function(formula, ..., inR = formula) {
  options <- modifyList(list(dropFirst = TRUE, dropMain = FALSE), list(...))
  rows <- frame
  if (!is.null(options$fweights)) rows <- rows[rep(seq_len(n), rows[[options$fweights]]), ]
  rows$.weight <- if (is.null(options$pweights)) 1 else rows[[options$pweights]]
  old <- base::options(contrasts = c(if (options$dropFirst) "contr.treatment" else "contr.SAS", "contr.poly"))
  on.exit(base::options(old))
  fit <- lm(as.formula(inR), rows, weights = .weight)
  s <- summary(fit)
  table <- s$coefficients
  result <- list(
    formula = formula, options = options, terms = I(rownames(table)), estimates = I(unname(table[, 1])),
    stdErrors = I(unname(table[, 2])), pValues = I(unname(table[, 4])), sigma = s$sigma, residualDf = s$df[2]
  )
  if (is.null(options$cube)) result <- c(result, list(rSquared = s$r.squared, adjRSquared = s$adj.r.squared))
  if (is.null(options$cube) && !is.null(s$fstatistic)) result$f <- unname(s$fstatistic)
  if (!is.null(options$covCoef)) result$covariance <- unname(vcov(fit, complete = FALSE))
  result
}

cases <- list(
  record("y ~ 1"), record("y ~ x"), record("y ~ x + z + k", covCoef = TRUE), record("y ~ x - 1"),
  record("y ~ 0 + x + z + year"), record("y2 ~ a"), record("y2 ~ a", dropFirst = FALSE), record("y ~ a - 1"),
  record("y ~ a + b + c"), record("y ~ a + b + x", dropFirst = FALSE, covCoef = TRUE), record("y ~ x + a + b - 1"),
  record("y ~ a * b"), record("y ~ a * b", dropFirst = FALSE), record("y ~ a * b * c"), record("y ~ a:b"),
  record("y ~ a:b - 1"), record("y ~ a + a:b"), record("y ~ a / x"), record("y ~ x + b %in% a"),
  record("y ~ a:b + b + a"), record("y ~ a:c + a - 1"),
  record("y ~ x * z"), record("y ~ x * a"), record("y ~ x:a"), record("y ~ x:z:b + k"),
  record("y ~ x * a * c"), record("y ~ x:a + z:b + k:a + c"), record("y ~ (x + z + a)^2"),
  record("y ~ (x + z + b)^3 - x:z:b"), record("y ~ flag"), record("y ~ flag * x + a"), record("flag ~ x + b"),
  record("y ~ many + x"), record("y ~ many + a + b"), record("y ~ F(z)"), record("y ~ F(x) + a", dropFirst = FALSE),
  record("y ~ F(z, low = 0, high = 5) + x"), record("y ~ N(a) + x"), record("y ~ `odd name` + z"),
  record("y ~ x + a", pweights = "w", covCoef = TRUE), record("y ~ a * x + b", pweights = "w"),
  record("y ~ b", pweights = "w0"), record("y ~ x + a + b", fweights = "reps"),
  record("y ~ x + c", fweights = "reps", pweights = "w"), record("ym ~ xm + am"),
  record("ym ~ xm * am", pweights = "wm"), record("y ~ k + year + sum + x"), record("y ~ one + x"),
  record("y ~ a + region + x"), record("y ~ region + a", pweights = "w"), record("y ~ a * gappy"),
  record("y ~ x + near"), record("y ~ x + near + a * b", pweights = "w"), record("big ~ year + k"),
  record("y ~ big + a"), record("y ~ year * a"),
  record("y ~ a", cube = TRUE, inR = "y ~ a - 1"), record("y ~ a:b", cube = TRUE, inR = "y ~ a:b - 1"),
  record("y ~ a + x + b", cube = TRUE, covCoef = TRUE, inR = "y ~ a + x + b - 1"),
  record("ym ~ many + xm + c", cube = TRUE, pweights = "w", inR = "ym ~ many + xm + c - 1"),
  record("y ~ a:c + x:b", cube = TRUE, inR = "y ~ a:c + x:b - 1")
)
json <- toJSON(list(r = R.version.string, data = as.list(d), cases = cases), auto_unbox = TRUE, digits = I(15), na = "null")
writeLines(json, "api-r-style/models/fixtures/lm.json")
