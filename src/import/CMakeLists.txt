find_package(pugixml REQUIRED)
tapecam_module(import USES geometry solid control toolpath_types PRIVATE pugixml::pugixml)
