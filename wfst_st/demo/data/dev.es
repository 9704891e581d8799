por favor despiérteme a las diez en punto mañana
tienen una mesa para diez adultos el viernes
el próximo tren a nueva york sale a las cinco y media
estamos buscando el restaurante
dejé mi abrigo en la torre
por favor despiérteme a mediodía el martes
el primer vuelo a nueva york sale a las seis y media
quisiera un bocadillo de queso y un café
necesito ocho billetes a lisboa
podría traerme la sopa por favor
a qué hora abre el banco el miércoles
a qué hora cierra el restaurante el lunes
tienen una mesa para dos personas el lunes
nos vamos el domingo a las siete y media
quisiera un bocadillo de queso y un zumo de naranja
necesito un billete de ida y vuelta a barcelona
quisiera una mesa para nueve personas a las diez
he reservado una habitación doble para una persona
necesito comprar pilas la semana que viene
nos vamos hoy a las cuatro y media
cuánto cuesta una habitación para una semana
quisiera un billete de primera clase a barcelona hoy
necesito un billete a londres
quisiera un poco de pan y un zumo de naranja
por favor despiérteme a las dos en punto el lunes
quisiera un helado y una taza de té
el próximo tren a barcelona sale a las siete
a qué hora cierra el restaurante esta tarde
a qué hora cierra la piscina esta noche
quisiera una habitación barata para cuatro días
llegaremos el miércoles a las tres y media
quisiera una mesa para una persona a las siete
quisiera una habitación para cinco días
tienen una mesa para tres personas el domingo
necesitamos una habitación con desayuno
llegaremos la semana que viene a las ocho en punto
no he pedido una ensalada verde
quisiera un billete de primera clase a lisboa esta noche
venden un mapa
por favor despiérteme a las dos en punto el domingo
podría arreglar el teléfono esta noche
está el aeropuerto cerca de la catedral
tienen una mesa para nueve personas el lunes
llegaremos hoy a las diez en punto
el tren a parís sale a las cuatro en punto
venden sellos
quisiera un billete a roma el domingo
nos vamos el martes a las ocho en punto
quisiera un billete de ida y vuelta a barcelona el domingo
podría llamar un taxi a las diez
quisiera una mesa para seis adultos a mediodía
nos vamos el miércoles a las seis en punto
el primer vuelo a londres sale a las siete en punto
necesito comprar fruta fresca la semana que viene
nos vamos el domingo a las dos
quisiera una habitación para dos noches
llegaremos el sábado a las dos en punto
el primer vuelo a lisboa sale a mediodía
tienen una mesa para cuatro personas hoy
el último autobús a londres sale a las tres
cuánto cuesta una habitación individual para dos noches
a qué hora cierra el museo esta noche
necesito comprar un paraguas el miércoles
nos vamos mañana a las cuatro
por favor despiérteme a las siete el lunes
quisiera una mesa para nueve personas a las dos en punto
quiero alquilar un coche esta noche
quisiera un poco de arroz y una taza de té
hemos perdido el barco a londres
necesitamos una habitación barata con ducha
queremos ver la plaza mayor el domingo
cuánto cuesta una habitación tranquila para nueve noches
queremos ver la iglesia mañana
llegaremos el domingo a las tres en punto
a qué hora abre la oficina de correos el sábado
cuánto cuesta una habitación doble para ocho noches
venden un paraguas
el último autobús a barcelona sale a las cuatro en punto
a qué hora cierra el banco esta tarde
hemos perdido el próximo tren a lisboa
cuánto cuesta una habitación doble para ocho días
hay un vuelo a lisboa el sábado
hemos perdido el último autobús a roma
quisiera diez billetes a barcelona el martes
hemos perdido el último autobús a nueva york
quisiera un billete de primera clase a londres el domingo
podemos ir a pie a la catedral
cuánto cuesta una habitación tranquila para una noche
el próximo tren a madrid sale a las diez
dejé mi pasaporte en la farmacia
podría arreglar el teléfono el domingo
tienen una mesa para cuatro adultos el sábado
dejé mi pasaporte en la estación
he perdido mi cartera
el primer vuelo a parís sale a mediodía
el tren a roma sale a las seis
necesito comprar fruta fresca el domingo
dejé mi abrigo en la estación
quisiera una mesa para tres personas a las ocho
podría traerme un bocadillo de queso por favor
cuánto cuesta una cerveza fría
a qué hora abre el mercado la semana que viene
para este autobús cerca de la ciudad vieja
quisiera diez billetes a nueva york el miércoles
quiero alquilar un coche el domingo
quisiera seis billetes a roma mañana
tienen una mesa para ocho adultos esta tarde
por favor despiérteme a las cuatro en punto la semana que viene
he reservado una habitación barata para seis personas
quisiera una habitación individual para cuatro noches
dejé mi cámara en el hotel
a qué hora abre el restaurante hoy
quisiera una habitación grande para una semana
quisiera una mesa para seis personas a las dos en punto
el tren a londres sale a las tres en punto
por favor despiérteme a las ocho en punto la semana que viene
por favor despiérteme a mediodía hoy
llegaremos el martes a las seis en punto
necesito siete billetes a madrid
queremos ver la playa el viernes
