"""The turbine disk, which is defined in `part`."""

from fatiguekit.risk.part import Disk as Disk
