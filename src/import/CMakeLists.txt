find_package(pugixml REQUIRED)
tapecam_module(import USES geometry solid control program PRIVATE pugixml::pugixml)
