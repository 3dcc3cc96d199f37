import math
import random


class Chance(random.Random):
    def happens(self, probability):
        return probability > 0 and self.random() < probability

    def strikes(self, hazard):
        return hazard > 0 and self.expovariate(1) < hazard

    def rounded(self, value):
        return math.floor(value + self.random())

    def poisson(self, mean):
        count, time = 0, self.expovariate(1)
        while time < mean:
            count, time = count + 1, time + self.expovariate(1)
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
