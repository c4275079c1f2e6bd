"""The admin writes a date as `wording.day` does: "Dec 21, 2027", where Django has "Dec. 21"."""

DATE_FORMAT = "M j, Y"
DATETIME_FORMAT = "M j, Y, H:i T"
