"""Two models take ordinary names. Their tables keep the names that they were released with."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("cards", "0007_plain_help_text")]

    operations = [
        migrations.AlterModelTable("Lookout", "cards_lookout"),
        migrations.RenameModel("Lookout", "Bolo"),
        migrations.AlterModelTable("Misfit", "cards_misfit"),
        migrations.RenameModel("Misfit", "RejectedAction"),
    ]
