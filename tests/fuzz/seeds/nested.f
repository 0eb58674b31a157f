-f rtl/inner.f
rtl\chip.v
