import django.db.models.expressions
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Outage",
            fields=[
                ("number", models.PositiveIntegerField(primary_key=True, serialize=False)),
                ("started", models.DateTimeField()),
                (
                    "declared",
                    models.DateTimeField(help_text="Null until a watch commander declares it.", null=True),
                ),
                ("ended", models.DateTimeField(null=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.expressions.CombinedExpression(
                            models.F("number"), "*", models.Value(0)
                        ),
                        condition=models.Q(("ended", None)),
                        name="one_open_outage",
                    )
                ],
            },
        ),
    ]
