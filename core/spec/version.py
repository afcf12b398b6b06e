"""The version that plugin and engine share."""

VERSION = "0.2.0"
