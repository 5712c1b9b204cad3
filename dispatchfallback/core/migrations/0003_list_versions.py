import uuid

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_append_only_journal"),
    ]

    operations = [
        migrations.CreateModel(
            name="ListVersion",
            fields=[
                ("name", models.CharField(max_length=30, primary_key=True, serialize=False)),
                ("version", models.UUIDField(default=uuid.uuid4)),
                ("changed", models.DateTimeField()),
            ],
        ),
    ]
