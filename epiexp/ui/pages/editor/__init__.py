"""The editor in which a teacher writes a lesson. It is a part of the lessons page."""
