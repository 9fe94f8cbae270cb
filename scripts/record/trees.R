# Records what R's rpart gives for the cases that api-r-style/trees/rx-d-tree.rpart.test.ts checks.
# Run from the project's root: Rscript scripts/record/trees.R
library(jsonlite)
library(rpart)
set.seed(1984)

n <- 600
pick <- function(labels, ...) c(labels, sample(labels, n - length(labels), replace = TRUE, ...))
d <- data.frame(
  x = round(rnorm(n), 1), z = sample(-20:60, n, TRUE), u = round(runif(n), 3), flag = runif(n) < 0.4,
  region = pick(c("north", "east", "south", "west", "centre", "isles")), size = pick(c("small", "medium", "large", "huge")),
  w = round(runif(n, 0.2, 3), 2), reps = sample(1:3, n, TRUE), fold = sample(0:4, n, TRUE), one = 1
)
effect <- c(north = 1, east = -1, south = 0.3, west = 2, centre = -0.4, isles = 0)[d$region]
rank <- c(small = 0, medium = 1, large = 0.6, huge = 2.5)[d$size]
d$y <- unname(round(2 * d$x * (d$z > 10) + effect + rank * d$flag + 2 * d$u + rnorm(n), 3))
d$two <- ifelse(d$y + rnorm(n) > 2, "high", "low")
d$three <- ifelse(d$y < 0.5, "c", ifelse(d$y + effect < 3, "a", "b"))
d$six <- paste0("k", pmin(pmax(round(d$y / 1.5), -1), 4) + 1)
d$code <- c(a = 10, b = 2, c = 7)[d$three]
d$holey <- replace(d$x, sample(n, 90), NA)
d$patchy <- replace(d$region, sample(10:n, 70), NA)
d$gappy <- replace(d$y, sample(n, 25), NA)

# Levels in order of first appearance, as blockfit takes them.
r <- as.data.frame(lapply(d, function(column) if (is.character(column)) factor(column, unique(column)) else column))
r$size <- ordered(r$size, levels(r$size))

case <- function(name, formula, ..., minSplit = 24, minBucket = round(minSplit / 3), cp = 0.005, maxDepth = 10, surrogates = 0) {
  options <- list(..., minSplit = minSplit, minBucket = minBucket, cp = cp, maxDepth = maxDepth)
  rows <- if (is.null(options$fweights)) r else r[rep(seq_len(n), r$reps), ]
  if (isTRUE(options$removeMissings)) rows <- rows[complete.cases(rows[all.vars(as.formula(formula))]), ]
  rows <- rows[!is.na(rows[[all.vars(as.formula(formula))[1]]]), ]
  control <- rpart.control(minSplit, minBucket, cp, maxcompete = 0, maxsurrogate = surrogates, xval = rows$fold + 1, maxdepth = maxDepth)
  given <- list(as.formula(formula), rows, control = control, weights = if (!is.null(options$pweights)) rows$w)
  fit <- do.call(rpart, c(Filter(Negate(is.null), given), options[intersect(names(options), c("method", "parms", "cost"))]))
  pruneCp <- fit$cptable[ceiling(nrow(fit$cptable) / 2), "CP"] * 1.0001
  classes <- fit$method == "class"
  list(
    name = name, formula = formula, options = options,
    printed = capture.output(print(fit)), cptable = unname(fit$cptable), cpPrinted = capture.output(print(fit$cptable)),
    complexity = I(ifelse(fit$frame$var == "<leaf>", 0, fit$frame$complexity)), dev = I(fit$frame$dev), wt = I(fit$frame$wt),
    improve = I(unname(fit$splits[, "improve"])), importance = as.list(fit$variable.importance),
    pruneCp = pruneCp, pruned = capture.output(print(prune(fit, pruneCp))), prunedTable = unname(prune(fit, pruneCp)$cptable),
    vector = unname(predict(fit, r[1:40, ], "vector")),
    matrix = if (classes) unname(predict(fit, r[1:12, ], "matrix"))
  )
}

all <- "x + z + u + flag + region + size"
of <- function(response) paste(response, "~", all)
cases <- list(
  case("regression", of("y")),
  case("regression without cp", of("y"), cp = 0, minSplit = 45),
  case("regression with weights and costs", of("y"), pweights = "w", cost = c(2, 1, 1.5, 1, 3, 1)),
  case("regression with frequencies", of("y"), fweights = "reps", minSplit = 60, maxDepth = 4),
  case("a computed term and missing responses", "gappy ~ x + exp(z/40) + region", cp = 0.01),
  case("two classes", of("two")),
  case("two classes by information", of("two"), parms = list(split = "information"), cp = 0),
  case("two classes with a prior", of("two"), parms = list(prior = c(0.75, 0.25))),
  case("two classes with losses and weights", of("two"), pweights = "w", parms = list(loss = matrix(c(0, 2, 5, 0), 2))),
  case("three classes", of("three")),
  case("three classes with a prior and losses", of("three"), parms = list(prior = c(0.2, 0.5, 0.3), loss = matrix(c(0, 1, 3, 2, 0, 1, 1, 4, 0), 3))),
  case("six classes", of("six"), cp = 0.01),
  case("numbers as classes", of("code"), method = "class", cp = 0.02),
  case("complete rows only", "y ~ holey + patchy + z", removeMissings = TRUE, cp = 0.01),
  # rpart lets the majority decide only after it has looked for surrogates, and a constant offers none.
  case("missing numbers follow the majority", "y ~ holey + one", surrogates = 1),
  case("missing levels follow the majority", "two ~ patchy + one", surrogates = 1, cp = 0)
)
d$code <- unname(d$code)
recorded <- list(rpart = as.character(packageVersion("rpart")), data = as.list(d), cases = cases)
dir.create("api-r-style/trees/fixtures", showWarnings = FALSE)
write_json(recorded, "api-r-style/trees/fixtures/rpart.json", auto_unbox = TRUE, digits = I(13), na = "null", null = "null")
