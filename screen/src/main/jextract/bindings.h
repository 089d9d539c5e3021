#include <xf86drm.h>
#include <xf86drmMode.h>

/* From libdrm 2.4.112, and used where the library has it. Newer headers check this line. */
const char *drmModeGetConnectorTypeName(uint32_t connector_type);
