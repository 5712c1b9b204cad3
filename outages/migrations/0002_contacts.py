from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("outages", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Contact",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What tells it from the other rows, in one letter case.", unique=True
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("organisation", models.CharField(blank=True, max_length=100)),
                ("role", models.CharField(blank=True, max_length=100)),
                ("phone", models.CharField(blank=True, max_length=100)),
                ("other_phone", models.CharField(blank=True, max_length=100)),
                ("email", models.CharField(blank=True, max_length=200)),
                ("notes", models.CharField(blank=True, max_length=500)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
    ]
