import math
import random


class Chance(random.Random):
    def happens(self, probability):
        return probability > 0 and self.random() < probability

    def strikes(self, hazard):
        return hazard > 0 and self.random() < -math.expm1(-hazard)

    def stays_struck(self, hazard, left):
        """Given that the whole hazard has struck: whether this share of it would have."""
        assert left <= 1
        return self.happens(math.expm1(-hazard * left) / math.expm1(-hazard))

    def rounded(self, value):
        return math.floor(value + self.random())

    def poisson(self, mean):
        count, left, least = 0, 1 - self.random(), math.exp(-mean)
        while left > least:
            count, left = count + 1, left * (1 - self.random())
        return count

    def draw(self, given):
        while True:
            value = given.offset + self._unbounded(given)
            if given.min <= value <= (given.max or math.inf):
                return value

    def _unbounded(self, given):
        match given.family:
            case "fixed":
                return given.value
            case "uniform":
                return self.uniform(given.low, given.high)
            case "normal":
                return self.gauss(given.mean, given.sd)
            case "lognormal":
                return self.lognormvariate(
                    math.log(given.mean) - given.sdlog**2 / 2 if given.mean else given.meanlog, given.sdlog
                )
            case "gamma":
                return self.gammavariate(
                    given.shape, given.mean / given.shape if given.mean else 1 / given.rate
                )
            case "weibull":
                return self.weibullvariate(given.scale, given.shape)
