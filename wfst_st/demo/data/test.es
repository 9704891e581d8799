el próximo tren a lisboa sale a las siete y media
quisiera un billete a barcelona mañana
cuánto cuesta una habitación doble para tres noches
tienen una mesa para una persona hoy
tienen una mesa para una persona el sábado
dónde está el comedor
por favor despiérteme a las tres y media el sábado
el tren a barcelona sale a las diez y media
quisiera un billete de primera clase a londres hoy
podría arreglar la cerradura esta tarde
cuánto cuesta un zumo de naranja
mi mujer tomará la sopa
he reservado una habitación tranquila para una persona
quiero alquilar un coche hoy
quisiera un billete de primera clase a lisboa el lunes
quisiera un billete de primera clase a barcelona esta tarde
queremos ver la universidad el miércoles
a qué hora abre el banco el sábado
cuánto cuesta una habitación grande para tres días
quisiera una mesa para cuatro adultos a las seis
quisiera diez billetes a roma esta noche
dejé mi pasaporte en el ascensor
nos vamos el sábado a las dos
quisiera una mesa para diez adultos a las seis en punto
tienen una habitación doble con vistas al mar
cómo llego a la catedral
quisiera una habitación individual para cuatro días
dejé mi pasaporte en el aeropuerto
nos vamos hoy a las tres en punto
está el mercado cerca de la estación
hay un vuelo a roma el jueves
a qué hora abre el museo hoy
necesito comprar sellos el miércoles
quisiera un billete a lisboa esta tarde
mi marido tomará la sopa con una cerveza fría
nos quedamos siete días
a qué hora abre el mercado el sábado
a qué hora cierra la farmacia el jueves
está la farmacia cerca de la playa
quisiera un poco de pan y una botella de agua
tienen una mesa para cuatro adultos hoy
hay un vuelo a parís el viernes
hay un vuelo a parís mañana
nos vamos esta noche a las cuatro en punto
necesito un billete de ida y vuelta a nueva york
estamos buscando el ascensor
necesitamos una habitación con balcón
no encuentro mi cartera
cuándo sale el primer vuelo a madrid
estamos buscando el hospital
necesitamos una habitación tranquila con aire acondicionado
quisiera un billete a parís el domingo
quisiera un billete a roma esta tarde
nos vamos la semana que viene a las tres
el tren a parís sale a las siete
podría arreglar la ducha esta noche
quisiera un billete de primera clase a nueva york el martes
quisiera una mesa para diez adultos a las siete y media
quisiera una mesa para cuatro adultos a las dos y media
por favor despiérteme a las cuatro el jueves
por favor despiérteme a las dos y media la semana que viene
quisiera dos billetes a lisboa mañana
alguien ha robado mis llaves
el próximo tren a parís sale a las cuatro
está el mercado lejos de aquí
tienen una mesa para ocho personas el martes
el próximo tren a nueva york sale a las diez y media
hemos perdido el próximo tren a madrid
a qué hora abre el banco el viernes
podría arreglar la televisión esta noche
el próximo tren a roma sale a las cuatro y media
cuánto cuesta una habitación barata para siete noches
quisiera seis billetes a madrid el domingo
puedo dejar mi abrigo aquí
necesito dos billetes a nueva york
nos vamos el martes a las cuatro
nos vamos la semana que viene a las cuatro y media
quisiera un bocadillo de queso y una copa de vino blanco
tienen una mesa para dos personas el sábado
quisiera una habitación doble para dos días
el último autobús a parís sale a las seis
dejé mis gafas en el aeropuerto
necesito comprar fruta fresca el lunes
el barco a madrid sale a mediodía
hay un vuelo a lisboa la semana que viene
quisiera una mesa para tres adultos a mediodía
por favor despiérteme a las siete y media mañana
está el hospital cerca de la torre
está el restaurante lejos de aquí
nos vamos hoy a las cuatro
quisiera un billete de primera clase a nueva york el miércoles
tienen una mesa para cinco adultos mañana
tienen una habitación individual con aire acondicionado
cuánto cuesta una habitación tranquila para siete noches
quisiera una habitación para diez días
queremos ver la torre el viernes
por favor despiérteme a las cinco hoy
cuánto cuesta una habitación barata para cinco noches
he reservado una habitación individual para seis adultos
llegaremos el lunes a mediodía
hay un vuelo a madrid mañana
quisiera una habitación barata para nueve días
está la ciudad vieja cerca de la plaza mayor
el tren a madrid sale a las siete
el último autobús a nueva york sale a las cinco y media
mi marido tomará una ensalada verde con un zumo de naranja
he reservado una habitación grande para ocho adultos
dejé mi cámara en la piscina
hay un vuelo a nueva york el domingo
podemos ir a pie a la torre
queremos ver la ciudad vieja el miércoles
dónde está el aeropuerto
hemos perdido el próximo tren a barcelona
tienen una mesa para nueve adultos el sábado
podemos ir a pie a la estación
dejé mi cartera en el aeropuerto
podría traerme el pollo por favor
a qué hora cierra el banco mañana
a qué hora cierra el mercado mañana
quisiera una mesa para ocho adultos a las ocho
