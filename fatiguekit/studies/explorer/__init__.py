"""The explorer's study: how far the Weibull and log-normal answers part."""
