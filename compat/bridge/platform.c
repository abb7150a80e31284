// SPDX-License-Identifier: GPL-2.0
/*
 * Registering a platform driver.
 *
 * The crate has the driver core call it once more after remove(), to drop the driver's data. Only a
 * recent kernel can do that. So the crate fills in the structures here, which hold the kernel's own.
 */

#include <linux/mod_devicetable.h>
#include <linux/platform_device.h>

struct compat_device_driver {
	const char *name;
	const struct of_device_id *of_match_table;
	const struct acpi_device_id *acpi_match_table;
	const struct dev_pm_ops *pm;
	struct {
		void (*post_unbind_rust)(struct device *dev);
	} p_cb;
};

struct compat_platform_driver {
	int (*probe)(struct platform_device *pdev);
	void (*remove)(struct platform_device *pdev);
	void (*shutdown)(struct platform_device *pdev);
	struct compat_device_driver driver;
	struct platform_driver real;
};

/* As in Linux 7.3, the data goes under the device's lock, and before the managed resources. */
static void compat_remove(struct platform_device *pdev)
{
	struct compat_platform_driver *driver =
		container_of(pdev->dev.driver, struct compat_platform_driver, real.driver);

	driver->remove(pdev);
	driver->driver.p_cb.post_unbind_rust(&pdev->dev);
}

static int __maybe_unused compat_remove_with_result(struct platform_device *pdev)
{
	compat_remove(pdev);
	return 0;
}

int rust_helper___platform_driver_register(struct compat_platform_driver *driver,
					   struct module *owner, const char *name)
{
	struct platform_driver *real = &driver->real;

	real->probe = driver->probe;
	real->remove = _Generic(real->remove,
				void (*)(struct platform_device *): compat_remove,
				int (*)(struct platform_device *): compat_remove_with_result);
	real->shutdown = driver->shutdown;
	real->driver.name = driver->driver.name;
	real->driver.of_match_table = driver->driver.of_match_table;
	real->driver.acpi_match_table = driver->driver.acpi_match_table;
	real->driver.pm = driver->driver.pm;
	return platform_driver_register(real);
}

void rust_helper_platform_driver_unregister(struct compat_platform_driver *driver)
{
	platform_driver_unregister(&driver->real);
}
