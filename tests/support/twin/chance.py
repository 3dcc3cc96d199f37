import math
import random


class Chance(random.Random):
    def happens(self, probability):
        return self.random() < probability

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
                return self.lognormvariate(given.meanlog, given.sdlog)
            case "gamma":
                return self.gammavariate(given.shape, 1 / given.rate)
            case "weibull":
                return self.weibullvariate(given.scale, given.shape)
