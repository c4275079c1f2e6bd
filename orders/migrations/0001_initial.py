import datetime
import django.db.models.deletion
import orders.fields
import orders.models.storefronts
import uuid
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='AccountGroup',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, unique=True)),
            ],
            options={
                'ordering': ('name',),
            },
        ),
        migrations.CreateModel(
            name='ContactAddress',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(blank=True, max_length=200, verbose_name='name')),
                ('first_name', models.CharField(blank=True, max_length=100)),
                ('middle_name', models.CharField(blank=True, max_length=100)),
                ('last_name', models.CharField(blank=True, max_length=100)),
                ('company', models.CharField(blank=True, max_length=200, verbose_name='company')),
                ('address1', models.CharField(blank=True, max_length=200, verbose_name='street')),
                ('address2', models.CharField(blank=True, max_length=200, verbose_name='second line')),
                ('address3', models.CharField(blank=True, max_length=200, verbose_name='third line')),
                ('city', models.CharField(blank=True, max_length=100, verbose_name='city')),
                ('state', models.CharField(blank=True, max_length=100, verbose_name='state or region')),
                ('postal_code', models.CharField(blank=True, max_length=32, verbose_name='postal code')),
                ('country', models.CharField(blank=True, max_length=2, validators=[orders.fields.validate_country], verbose_name='country')),
                ('email', models.EmailField(blank=True, max_length=254)),
                ('daytime_phone', models.CharField(blank=True, max_length=50, verbose_name='phone')),
                ('home_phone', models.CharField(blank=True, max_length=50)),
                ('mail_stop', models.CharField(blank=True, max_length=50)),
                ('partner_id', models.CharField(blank=True, max_length=100)),
                ('shipping_comments', models.CharField(blank=True, max_length=500)),
            ],
            options={
                'verbose_name': 'address',
                'verbose_name_plural': 'addresses',
            },
        ),
        migrations.CreateModel(
            name='KitComponent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('quantity', models.PositiveIntegerField(default=1)),
            ],
            options={
                'ordering': ('pk',),
            },
        ),
        migrations.CreateModel(
            name='PriceList',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('enabled', models.BooleanField(default=True)),
                ('effective_start', models.DateField(blank=True, null=True)),
                ('effective_end', models.DateField(blank=True, help_text='The first day on which it no longer applies.', null=True)),
                ('name', models.CharField(max_length=200)),
                ('currency', models.CharField(max_length=3, validators=[orders.fields.validate_currency])),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='PriceListItem',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('enabled', models.BooleanField(default=True)),
                ('effective_start', models.DateField(blank=True, null=True)),
                ('effective_end', models.DateField(blank=True, help_text='The first day on which it no longer applies.', null=True)),
                ('recurring_price', models.DecimalField(decimal_places=4, help_text='Per unit and installment; with no term, per unit.', max_digits=15, verbose_name='price')),
                ('upfront_price', models.DecimalField(blank=True, decimal_places=4, help_text='Per unit, once, at checkout.', max_digits=15, null=True)),
            ],
            options={
                'verbose_name': 'price',
            },
        ),
        migrations.CreateModel(
            name='Product',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sku', models.CharField(max_length=100, unique=True, verbose_name='SKU')),
                ('name', models.CharField(max_length=200)),
                ('type', models.CharField(choices=[('product', 'Product'), ('kit', 'Kit')], default='product', max_length=8)),
                ('status', models.CharField(choices=[('enabled', 'Enabled'), ('disabled', 'Disabled')], default='enabled', max_length=8)),
                ('short_description', models.CharField(blank=True, max_length=300)),
                ('long_description', models.TextField(blank=True)),
            ],
            options={
                'ordering': ('sku',),
            },
        ),
        migrations.CreateModel(
            name='ProductI18n',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('locale', models.CharField(help_text='A language (de) or a locale (de-CH).', max_length=16)),
                ('name', models.CharField(blank=True, max_length=200)),
                ('short_description', models.CharField(blank=True, max_length=300)),
                ('long_description', models.TextField(blank=True)),
            ],
            options={
                'verbose_name': 'product translation',
            },
        ),
        migrations.CreateModel(
            name='SavedAddress',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
            ],
            options={
                'verbose_name_plural': 'saved addresses',
                'ordering': ('-pk',),
            },
        ),
        migrations.CreateModel(
            name='ShippingRate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('country', models.CharField(max_length=2, validators=[orders.fields.validate_country])),
                ('currency', models.CharField(max_length=3, validators=[orders.fields.validate_currency])),
                ('amount', orders.fields.AmountField()),
                ('free_above', orders.fields.AmountField(blank=True, help_text='Shipping is free when the subtotal is more than this.', null=True)),
            ],
        ),
        migrations.CreateModel(
            name='StaffLimit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
            ],
            options={
                'verbose_name': 'storefront limit',
            },
        ),
        migrations.CreateModel(
            name='Storefront',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('uid', models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ('slug', models.SlugField(unique=True)),
                ('name', models.CharField(max_length=200)),
                ('time_zone', models.CharField(default='UTC', max_length=64, validators=[orders.models.storefronts.validate_time_zone])),
                ('currencies', models.JSONField(help_text='The first one is the default.', validators=[orders.models.storefronts.validate_currencies])),
                ('default_locale', models.CharField(default='en', max_length=16)),
                ('hooks', models.CharField(default='default', max_length=100, validators=[orders.models.storefronts.validate_hooks])),
                ('processors', models.JSONField(blank=True, default=dict, help_text='Only for payment types whose processor is registered under another name.', validators=[orders.models.storefronts.validate_processors])),
                ('catch_up', models.CharField(choices=[('one', 'Serve one cycle, however many were missed'), ('all', 'Serve every missed cycle')], default='one', max_length=8)),
                ('merge', models.CharField(choices=[('never', 'Never'), ('bundle', 'What was bought together'), ('account', 'Everything of an account')], default='bundle', max_length=8)),
                ('retry_days', models.JSONField(blank=True, default=orders.models.storefronts.default_retry_days, help_text='Days after a first decline on which the payment is tried again.', validators=[orders.models.storefronts.validate_retry_days])),
                ('sandbox', models.BooleanField(default=False, help_text='A sandbox moves no real money.')),
                ('clock_offset', models.DurationField(default=datetime.timedelta, help_text="How far a sandbox's clock has been advanced.")),
            ],
            options={
                'ordering': ('slug',),
            },
        ),
        migrations.CreateModel(
            name='TaxRate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('country', models.CharField(max_length=2, validators=[orders.fields.validate_country])),
                ('state', models.CharField(blank=True, help_text='Blank for every state without a rate of its own.', max_length=100)),
                ('percent', models.DecimalField(decimal_places=4, max_digits=7)),
                ('taxes_shipping', models.BooleanField(default=False, help_text='Shipping is taxed as well.')),
            ],
        ),
        migrations.CreateModel(
            name='Account',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.CharField(max_length=254, unique=True)),
                ('name', models.CharField(max_length=200)),
                ('may_pay_on_account', models.BooleanField(default=False, help_text='May order by purchase order, or with no payment method.')),
                ('tax_exempt', models.BooleanField(default=False)),
                ('parent', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='children', to='orders.account')),
                ('group', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='accounts', to='orders.accountgroup')),
            ],
            options={
                'permissions': (('export_account', "Can export an account's personal data"), ('erase_account', "Can erase an account's personal data")),
            },
        ),
        migrations.CreateModel(
            name='Invitation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('email', models.EmailField(max_length=254)),
                ('role', models.CharField(choices=[('viewer', 'Viewer'), ('buyer', 'Buyer'), ('manager', 'Manager')], max_length=8)),
                ('token_hash', models.CharField(editable=False, max_length=64, unique=True)),
                ('sent_at', models.DateTimeField(help_text='On the wall clock.')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='invitations', to='orders.account')),
                ('invited_by', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ('email',),
            },
        ),
        migrations.CreateModel(
            name='Membership',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.CharField(choices=[('viewer', 'Viewer'), ('buyer', 'Buyer'), ('manager', 'Manager')], default='buyer', max_length=8)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='memberships', to='orders.account')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='memberships', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Order',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('currency', models.CharField(max_length=3, validators=[orders.fields.validate_currency])),
                ('subtotal', orders.fields.AmountField()),
                ('shipping', orders.fields.AmountField()),
                ('tax', orders.fields.AmountField()),
                ('adjustment', orders.fields.AmountField()),
                ('total', orders.fields.AmountField()),
                ('number', models.CharField(max_length=40)),
                ('status', models.CharField(choices=[('pending', 'Waiting for payment'), ('void', 'Not paid'), ('submitted', 'Submitted'), ('shipped', 'Shipped'), ('delivered', 'Delivered'), ('cancelled', 'Cancelled')], default='submitted', max_length=10)),
                ('order_date', models.DateField()),
                ('recurring', models.BooleanField(default=False)),
                ('locale', models.CharField(blank=True, max_length=16)),
                ('note', models.CharField(blank=True, max_length=500)),
                ('tracking', models.CharField(blank=True, max_length=200)),
                ('checkout_key', models.CharField(blank=True, editable=False, max_length=100)),
                ('updated_at', models.DateTimeField(auto_now=True)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='orders', to='orders.account')),
                ('bill_to', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.contactaddress')),
                ('ship_to', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='orders.contactaddress')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='OrderItem',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('line_type', models.CharField(choices=[('major', 'Major'), ('minor', 'Minor')], default='major', max_length=5)),
                ('quantity', models.PositiveIntegerField()),
                ('currency', models.CharField(max_length=3, validators=[orders.fields.validate_currency])),
                ('unit_price', orders.fields.AmountField()),
                ('subtotal', orders.fields.AmountField()),
                ('ships', models.BooleanField(default=True, help_text='Off for a subscription whose first delivery comes later.')),
                ('cycle', models.PositiveIntegerField(blank=True, help_text="Which of the subscription's deliveries this is.", null=True)),
                ('due_date', models.DateField(blank=True, null=True)),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='items', to='orders.order')),
                ('parent', models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='minor_items', to='orders.orderitem')),
            ],
            options={
                'ordering': ('pk',),
            },
        ),
    ]
