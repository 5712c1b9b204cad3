from django.db import models


class UnusedDetail(models.Model):
    """A procedure's local detail that is blank on purpose, because it does not apply to this agency."""

    procedure = models.CharField(max_length=40)
    name = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["procedure", "name"], name="one_unused_detail")]

    def __str__(self) -> str:
        return f"{self.procedure}.{self.name}"
