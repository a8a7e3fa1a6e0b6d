"""NAMUR NE 43. The one place that decides which current the loop should carry."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.calibration.trim import Trim
    from headtx.settings.values import Settings

SATURATION_LOW_MA, SATURATION_HIGH_MA = 3.8, 20.5
ALARM_LOW_MA, ALARM_HIGH_MA = 3.6, 21.0  # where the failure bands begin


class Scale:
    def __init__(self, settings: "Settings", trim: "Trim") -> None:
        self._trim = trim
        self._lower = settings.internal("output.lower")
        self._span = settings.internal("output.upper") - self._lower
        self.low_alarm_ma: float = settings["output.alarm_low_ma"]
        self.multidrop = not settings["hart.loop_current"]
        high = settings["output.alarm"] == "high"
        self._alarm_ma: float = settings["output.alarm_high_ma"] if high else self.low_alarm_ma

    def percent(self, pv: float) -> float:
        """Not held to the range."""
        return (pv - self._lower) * 100 / self._span

    def saturated(self, percent: float) -> bool:
        return not self.multidrop and not SATURATION_LOW_MA <= 4 + 0.16 * percent <= SATURATION_HIGH_MA

    def current(self, percent: float | None, powering_up: bool, test_ma: float | None) -> float:
        """`percent` is None for a failure."""
        if self.multidrop:
            return 4.0
        if test_ma is not None:
            return test_ma
        # The second test is for NaN, which would slip through min and max.
        if percent is None or percent != percent:
            return self.low_alarm_ma if powering_up else self._alarm_ma
        return min(max(4 + 0.16 * percent, SATURATION_LOW_MA), SATURATION_HIGH_MA)

    def trimmed(self, ma: float, step_ma: float) -> float:
        """With the loop's trim, but in the band that `ma` is in, even once the DAC has rounded it."""
        trimmed_ma, margin = self._trim.apply(ma), step_ma / 2
        if ma <= ALARM_LOW_MA:
            return min(trimmed_ma, ALARM_LOW_MA - margin)
        if ma >= ALARM_HIGH_MA:
            return max(trimmed_ma, ALARM_HIGH_MA + margin)
        if SATURATION_LOW_MA <= ma <= SATURATION_HIGH_MA:
            return min(max(trimmed_ma, SATURATION_LOW_MA + margin), SATURATION_HIGH_MA - margin)
        return trimmed_ma
